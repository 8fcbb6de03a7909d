# Spanish, model-translated from ../words.yaml. A flag that has a `footnote_` key needs only that one.
# Write a decimal point: the report puts its own mark in.

# The page
contents: Índice
table: Cuadro {number}
figure: Gráfico {number}
continued: continuación
page: Página
of: de
universe: "Universo: {universe}"
source: "Fuente: {source}"
labelled: "{name}: {value}"
and: y
or: o
to: a
"yes": Sí
"no": "No"
percentage: "{number} %"
points: "{number} puntos porcentuales"

# A universe in words
where_is: "{name}: {value}"
where_is_not: "{name}: excepto {value}"
where_at_least: "{name} {value} o más"
where_at_most: "{name} {value} o menos"
where_over: "{name} mayor que {value}"
where_under: "{name} menor que {value}"
where_known: "{name} con dato"
where_missing: "{name} sin dato"
where_not: excepto ({condition})
value_abs: "{value} sin signo"
value_floor: "{value} sin decimales"
value_round: "{value} con redondeo a {step}"
value_coalesce: "{value} o, en su defecto, {other}"
value_ifelse: "{value} si {condition}; si no, {other}"
own_universe: "Universo de {part}: {universe}."

# Titles and rows
title_by: "{subject}, según {columns}"
title_of: "{statistic} de {subject}"
title_with: "{statistic} con {subject}"
title_each_value: "{statistic} en cada categoría de {subject}"
title_model: "{statistic} de {outcome}"
code_of: "{variable} = {category}"
category_of: "{variable} ({category})"
ratio_of: "{numerator} por {denominator}"
median: Mediana
percentile: Percentil {percent}
groups_4: Cuartil
groups_5: Quintil
groups_10: Decil
groups_any: Cuantil
group_lowest: "{number} (inferior)"
group_highest: "{number} (superior)"
intercept: Constante
all: Total
all_across: Total
reference: Referencia
missing: Sin dato
characteristic: Característica
term: Término
comparison: Comparación
minus: "{first} menos {second}"
versus: "{first} frente a {second}"
divided_by: "{first} dividido por {second}"
differences: Diferencias
ratios: Razones
contrasts: Contrastes
margins: Márgenes predictivos
margin-differences: Diferencias entre márgenes predictivos
margin-ratios: Razones entre márgenes predictivos
margin-contrasts: Contrastes de márgenes predictivos

# Column headings and units
n: Tamaño de la muestra
size: "(n = {n})"
cases: Casos muestrales
crude: Sin ajustar
adjusted_for: Con ajuste por {column}
model_unadjusted: Sin ajustar
model_adjusted: Ajustado
model_number: Modelo {number}
part_number: Parte {number}
estimate: Estimación
percent: Porcentaje
proportion: Proporción
rate: Tasa
indicator: Indicador
part: Estadístico
category: Categoría
metric: Medida
total: Total
mean: Media
ratio: Razón
count: Número
sd: Desviación estándar
geometric-mean: Media geométrica
gini: Coeficiente de Gini
poverty-rate: Tasa de pobreza
poverty-gap: Brecha de pobreza
squared_gap: Brecha de pobreza al cuadrado
gap_to_power: "Brecha de pobreza elevada a {power}"
expression: Estimación
share-ratio: Razón S80/S20
poisson: Regresión de Poisson
quantile: Percentiles
linear: Regresión lineal
probit: Regresión probit
cloglog: Regresión log-log complementaria
ordinal: Regresión logística ordinal
multinomial: Regresión logística multinomial
cox: Regresión de riesgos proporcionales
survival: Supervivencia
logistic: Regresión logística
coefficient: Coeficiente
prediction: Media predicha
difference: Diferencia
odds_ratio: Razón de odds
hazard_ratio: Razón de riesgos
threshold: "Umbral por encima de {level}"
without_event: "Sin el evento «{name}»"
at_time: "{name}: {time}"
spline_of: "{name} (spline)"
spline_cell: Curva
curve_against: "{measure}, frente a {name} = {value}"
rate_ratio: Razón de tasas
prevalence_ratio: Razón de prevalencias
percent_change: Variación porcentual
se: Error estándar
moe: Margen de error
design_effect: Efecto de diseño
p_value: Valor p
cv: CV (%)
effective_se: Error estándar efectivo
interval: "Intervalo de confianza del {level} %"
wald_interval: "Intervalo de Wald del {level} %"
lower: Límite inferior
upper: Límite superior
lower_bound: "Límite inferior de confianza del {level} %"
upper_bound: "Límite superior de confianza del {level} %"
wald_lower_bound: "Límite inferior de Wald del {level} %"
wald_upper_bound: "Límite superior de Wald del {level} %"
note: Nota
per: Por cada {count}
percentage_points: Puntos porcentuales
thousands: En miles
millions: En millones
billions: En miles de millones

# The heading of a `cell`
sd: Desviación estándar
q1: Primer cuartil
q3: Tercer cuartil
weighted_n: Número ponderado
deft: DEFT
smd: Diferencia estandarizada
short_sd: DE
short_q1: Q1
short_q3: Q3
short_weighted_n: n ponderado
short_deft: DEFT
deft_note: DEFT es el error estándar dividido por el de una muestra aleatoria simple del mismo tamaño.
short_n: n
short_cases: Casos
count_and_percent: "n (%)"
short_se: EE
short_moe: margen de error
short_cv: CV
short_effective_se: EE efectivo
short_design_effect: efecto de diseño
short_interval: "IC del {level} %"
short_wald: "IC de Wald del {level} %"
short_lower: "límite inferior del {level} %"
short_upper: "límite superior del {level} %"
short_p_value: valor p
interval_note: "IC: intervalo de confianza."
se_note: "EE: error estándar."
cases_note: Los casos son recuentos sin ponderar; las demás cifras están ponderadas.
size_note: n es el número de registros sin ponderar.
total_includes: El total incluye los registros sin dato de {columns}.

# Tests
differs: Diferencia significativa con respecto a {group} (p < {alpha}).
adjusted_bonferroni: >-
  Los valores p y los intervalos de las comparaciones se ajustan por su número con el método de Bonferroni, por lo
  que los intervalos tienen un nivel mayor y una confianza conjunta del {level} %.
adjusted_holm: >-
  Los valores p de las comparaciones se ajustan por su número con el método de Holm. Cada intervalo tiene el nivel,
  más alto, que concuerda con su prueba.
compared_within: Cada comparación se hace entre grupos iguales en las demás características.
suppressed_not_compared: Una estimación suprimida no se compara con ninguna otra.
test_of_values: >-
  El valor p de una variable categórica procede de la prueba de asociación de segundo orden de Rao y Scott.
test_association: >-
  El valor p de una variable cuantitativa o de una estimación estandarizada procede de una prueba de Wald ajustada
  de igualdad entre los grupos.
test_terms: El valor p de una variable procede de una prueba de Wald ajustada de que todos sus coeficientes son 0.
test_quadratic: La tendencia cuadrática se contrasta con una prueba de Wald del segundo polinomio ortogonal.
test_joint: >-
  Varias variables se contrastan a la vez con una prueba de Wald ajustada de que todos sus coeficientes son 0.
test_trend: La tendencia lineal se evalúa con una prueba de Wald de la pendiente.
test_may_differ: Estas pruebas no usan el método de los intervalos, por lo que pueden discrepar de ellos.
result_association: "{subject}, diferencias según {columns}: {result}."
result_terms: "Todos los coeficientes de {columns}: {result}."
result_quadratic: "{subject}, tendencia cuadrática por {columns}: {result}."
result_trend: "{subject}, tendencia lineal según {columns}: {result}."
test_withheld: no se muestra, porque hay una estimación suprimida
test_undefined: la prueba no puede calcularse

# Cells and footnotes
cut: Un límite se ha truncado en el menor o el mayor valor posible.
long_df: >-
  El intervalo es mucho más amplio que el de Wald porque su error estándar se basa en pocas unidades de muestreo.
long_cases: >-
  El intervalo es mucho más amplio que el de Wald porque hay pocos casos y una muestra puede no captar algunos.
long_skewness: >-
  El intervalo es mucho más amplio que el de Wald porque unos pocos valores grandes hacen asimétrica la estimación.
long_sides: >-
  El intervalo es mucho más amplio que el de Wald porque tiene en cuenta la incertidumbre de cada grupo comparado.
long_small: >-
  El intervalo es mucho más amplio que el de Wald porque pocos registros concentran la mayor parte del peso de la
  estimación.
at_limit: >-
  Una razón demasiado grande o pequeña para leerse se muestra como un límite. La causa suele ser una categoría casi
  sin casos o la unidad de una variable numérica.
missing_note: «Sin dato» es el número sin ponderar de registros sin respuesta, que se excluyen de las estimaciones.
some_not_assessed: "Los criterios de fiabilidad no se aplican a: {statistics}."
no_data: sin datos
no_data_note: Sin registros en la muestra.
not_available: Dato no disponible o no aplicable.
confidential: Dato reservado por secreto estadístico.
suppressed: >-
  Dato suprimido: la estimación, u otra a partir de la cual se calcula, no cumple el estándar de fiabilidad.
caution: "Utilizar con cautela: la estimación es poco precisa."
review: La estimación requiere una revisión estadística antes de utilizarse.
inherited: Se calcula a partir de una estimación que requiere cautela o revisión.
complement_unreliable: La estimación cumple el estándar de fiabilidad, pero su complemento no.
no_cv: "Utilizar con cautela: no puede estimarse el coeficiente de variación."
rounds_to_zero: Distinto de cero, pero demasiado pequeño para mostrarse con esta precisión.
not_assessed: Los criterios de fiabilidad no se aplican a este estadístico.
bonferroni: >-
  El intervalo es del {level} %, para que los que llevan esta marca tengan una confianza conjunta del {joint} %
  (Bonferroni).
standardized: "Estandarización directa por {column}, con estas proporciones: {shares}."
intervals_by: "Método de los intervalos: {method}."
method_for: "{method} ({statistics})"
comparisons_by: "Método de los intervalos de las comparaciones, a las que no se aplica {first}: {method}."
percent_of_category: Los porcentajes de cada categoría suman 100 entre todos los grupos.
percent_of_table: Los porcentajes suman 100 entre todos los grupos y categorías.
national_line: "La línea de pobreza es el {share} % del valor de referencia ({quantile}) de toda la población."
line_of_universe: "La línea de pobreza es el {share} % del valor de referencia ({quantile}) en este grupo: {universe}."
line_within: "Hay una línea distinta para cada valor de {columns}."
line_in_column: "Cada registro tiene su propia línea de pobreza ({column})."
gap_note: >-
  La brecha es la distancia a la línea como proporción de esta. Se promedia sobre toda la población, con 0 para
  quienes no son pobres.
groups_note: >-
  El universo se ordena según {column} y se divide en {count} grupos de tamaño similar. Los errores tienen en cuenta
  que los puntos de corte son estimaciones.
estimated_line: "La línea de pobreza es el {share} % del valor de referencia ({quantile} de todo el universo)."
fixed_line: La línea de pobreza es {line}.
exposure: Las tasas son por unidad de {column}.
margin_note: Un margen predictivo es la predicción media del modelo si toda la población tuviera esa característica.
ordinal_note: "Una razón de odds mayor que 1 indica niveles más altos, en el orden de {first} a {last}."
multinomial_note: "Cada categoría se compara con {level}."
offset_note: "{name} es un término de compensación, con coeficiente fijo igual a 1."
crossed_spline_note: "La fila propia de una variable que interactúa con {name} corresponde al valor más bajo de {name}."
spline_note: "{name} entra como spline natural (grados de libertad: {df})."
r_squared: "R² es {value}."
pseudo_r_squared: "El pseudo-R² de Cox y Snell es {value}."
time_note: "El tiempo hasta el evento se mide con {column}."
survival_note: >-
  La supervivencia es la estimación de Kaplan y Meier de la proporción que no ha tenido el evento hasta ese valor de
  {column}.
interpolated_note: Los cuantiles se interpolan entre los valores de la muestra.
margins_by_note: Los márgenes de un grupo promedian el mismo modelo solo en ese grupo.
model_of: "{statistic} de {outcome} sobre {predictors}."
reference_of: La categoría de referencia de {column} es {value}.
compared_hazard: Al comparar dominios, la razón de riesgos es una razón de razones de riesgos.
compared_rate: >-
  Al comparar dominios, la razón de tasas es un cociente de razones de tasas o, para la constante, de tasas.
compared_prevalence: >-
  Al comparar dominios, la razón de prevalencias es un cociente de razones de prevalencias o, para la constante, de
  prevalencias.
compared_odds: >-
  Al comparar dominios, la razón de odds es un cociente de razones de odds o, para la constante, de odds.
effective_se_note: "El error estándar efectivo es la amplitud del intervalo del 95 % dividida por 3.92."
moe_note: "El margen de error corresponde a un nivel de confianza del {level} %."
design_effect_note: >-
  El efecto de diseño es la varianza dividida por la de una muestra aleatoria simple del mismo tamaño.
cv_note: El CV (coeficiente de variación) es el error estándar como porcentaje de la estimación.
rows_omitted: >-
  Este cuadro es demasiado largo para imprimirse entero: se muestran {shown} de sus {rows} filas. Todas están en
  {file}.

# Figures
figure_intervals: "Las líneas finas muestran los intervalos de confianza del {level} %."
figure_bands: "Las bandas muestran los intervalos de confianza del {level} %."
figure_bounds: "El gráfico muestra límites de confianza unilaterales del {level} %, con el otro extremo abierto."
figure_data: Los datos están en el cuadro {number}.
log_scale: "{label} (escala logarítmica)"
figure_alt: >-
  {title}: estimaciones con sus intervalos, desde {least} ({least_label}) hasta {greatest} ({greatest_label}).
figure_not_printed: Se omite el gráfico porque el PDF admite como máximo {limit} gráficos.
woodruff: Woodruff
adjusted: Ajustado por asimetría
wald: Wald

# A series
change: Variación
changes: Variaciones respecto al período anterior
changes_at_lag: "Variaciones respecto de {count} períodos antes"
averages: "Promedios de {count} períodos"
average_changes: "Variaciones de los promedios de {count} períodos"
trends: Tendencia lineal por período
average_note: Un promedio es la media simple de las estimaciones de sus períodos.
trend_note: La tendencia es la pendiente de una recta ajustada a los períodos, y su valor p contrasta que sea 0.
change_between: "{earlier} a {later}"
change_ratio: Razón respecto al período anterior
change_note: >-
  La variación es la estimación del período posterior menos la del anterior, y su valor p contrasta que sea 0.
change_ratio_note: >-
  La variación de una razón del modelo es la posterior dividida por la anterior, y se contrasta frente a 1.
period: Período
period_span: "{first}–{last}"
period_size: "Registros: {records}; grados de libertad: {df}"
about_periods: Cada período tiene su propio informe, que describe su diseño y su ponderación.
about_independent: >-
  Las muestras de los períodos se consideran independientes, por lo que la varianza de una variación es la suma de
  sus varianzas.
about_overlap: >-
  Las muestras de los períodos comparten unidades primarias de muestreo. La varianza de una variación tiene en
  cuenta la correlación resultante.
about_changes: >-
  Cada variación tiene un intervalo y una prueba según el método de su cuadro. Se suprime si se suprime alguna de
  las dos estimaciones. No se ajusta por el número de pruebas.
index_release: Edición
index_title: Título
index_files: Archivos
index_all: Todos los períodos
index_summary: En paralelo, con las variaciones entre ellos
index_pending: Pendiente de publicación
index_html: Página web

# Technical notes
technical_notes: Notas técnicas
design: Diseño muestral
about_design: >-
  Las estimaciones proceden de una muestra, por lo que difieren de lo que daría un censo. Los errores estándar y los
  intervalos miden ese error de muestreo, teniendo en cuenta los factores de expansión, los estratos y las unidades
  primarias de muestreo (UPM). No miden otros errores, como la falta de respuesta o las respuestas erróneas.
records: Registros
zero_weight_records: Registros sin factor de expansión
strata: Estratos
psus: Unidades primarias de muestreo
later_units: Unidades seleccionadas en la etapa {stage}
df: Grados de libertad
certainty_strata: Estratos de inclusión forzosa
replicates: Pesos replicados
weight_range: Rango de los factores de expansión
range: "{least} a {greatest}"
imputed: >-
  Las estimaciones que usan valores imputados o plausibles son la media de {count} imputaciones, y sus errores
  estándar e intervalos incluyen las diferencias entre ellas (reglas de Rubin).
own_weight: "Factor de expansión: {weight}."
with_replacement: >-
  Las UPM se consideran seleccionadas con reemplazo, por lo que no hay corrección por población finita.
finite_population: Las varianzas incluyen la corrección por población finita.
unequal_probabilities: >-
  Las UPM se seleccionaron con probabilidades desiguales y sin reemplazo. Las varianzas siguen la aproximación de
  Brewer.
stages: La muestra se seleccionó en {count} etapas, y las varianzas recogen el error de cada una.
later_stage: >-
  En algunos estratos se tomaron todas las UPM, pero los factores de expansión indican que no se observó a toda su
  población. Los errores estándar no recogen ese error, por lo que las estimaciones señaladas con una nota son menos
  precisas de lo que parecen.
process_differences: >-
  Las diferencias omiten la corrección, porque se refieren al proceso que genera la población (cuadros: {tables}).
lonely_certainty: Los estratos con una sola UPM ({strata}) no contribuyen a la varianza.
lonely_adjust: En los estratos con una sola UPM ({strata}), esta se compara con el promedio de todos los estratos.
lonely_average: A los estratos con una sola UPM ({strata}) se les asigna la varianza media de los demás.
lonely_collapse: Los estratos con una sola UPM ({strata}) se agrupan con otros también para la varianza.
replicates_built: >-
  Las varianzas proceden de un jackknife que excluye una UPM cada vez y repite la ponderación y la estimación.
replicates_resampled: >-
  Las varianzas proceden de pesos replicados ({type}) construidos a partir de los estratos y las UPM. Cada réplica
  repite la ponderación y la estimación.
replicates_zones: >-
  Las varianzas proceden de un jackknife que excluye cada vez una mitad de una de las zonas de los datos.
replicates_sdr: diferencias sucesivas
replicates_brr: replicación repetida balanceada
replicates_fay: replicación repetida balanceada de Fay
replicates_jk1: jackknife
replicates_jk2: jackknife por pares
replicates_jkn: jackknife estratificado
replicates_bootstrap: bootstrap
replicates_read: Las varianzas proceden de los pesos replicados que acompañan a los datos ({type}).
calibration: Calibración
calibration_solved: >-
  Los factores de expansión se calibraron a los totales conocidos de {columns}, mediante {method}. El ajuste los
  multiplicó por valores de {least} a {greatest}. La mayor diferencia relativa con un total es {gap}.
calibration_solved_earlier: >-
  Los factores de expansión se calibraron a los totales conocidos de {columns}, mediante {method}. El ajuste los
  multiplicó por valores de {least} a {greatest}.
adjustment_linear: el método lineal (de regresión)
adjustment_exp: el ajuste proporcional iterativo (raking)
adjustment_1+exp: un modelo logístico de respuesta, que solo aumenta los factores
adjustment_logit: el método logit, que acota cada ajuste
adjustment_ratio: el método de razón
calibration_fixed: "Estos registros conservaron su factor de expansión: {rows}."
calibration_missed: "Tras los pasos posteriores, los factores finales se apartan de esos totales hasta un {gap} %."
calibration_respondents: Los registros sin respuesta ({count} en total) no tienen factor de expansión.
calibration_response: >-
  Los factores de expansión de quienes respondieron se ajustaron para representar a toda la muestra. Esto los
  multiplicó por valores de {least} a {greatest}.
calibration_response_by: El ajuste se hizo según {columns}, mediante {method}.
calibration_trimmed: >-
  Los factores de expansión se acotaron entre {least} y {greatest} (factores recortados: {count}). Los demás se
  reescalaron para conservar la suma.
calibration_within: Esto se hizo por separado para cada valor de {column}.
calibration_household: Los miembros de un hogar tienen el mismo factor de expansión.
calibration_given: >-
  Los factores de expansión ya estaban calibrados según {columns}, mediante {method}. Los errores estándar lo tienen
  en cuenta.
under: inferior a {number}
collapsing: Estratos agrupados
about_collapsing: >-
  Para medir la asimetría se necesitan tres UPM, por lo que los estratos más pequeños se unieron en grupos. Los
  grupos son los mismos en todos los cuadros.
collapsing_keeps_se: No modifican ningún error estándar.
more: "{shown} y {count} más"
methods: Intervalos de confianza
about_intervals: >-
  El intervalo habitual (de Wald) se extiende por igual a ambos lados de la estimación. Con una característica poco
  frecuente, un grupo pequeño o una variable asimétrica, deja fuera el valor verdadero con demasiada frecuencia por
  uno de los lados.
about_wald_comparison: >-
  El intervalo de Wald que se muestra como comparación usa la t de Student con los grados de libertad del diseño.
moment_design: "La asimetría se estimó a partir de los totales de las UPM dentro de los estratos (cuadros: {tables})."
moment_simple: >-
  La asimetría se estimó con la aproximación simple de Kott, que usa los factores de expansión, pero no los estratos
  ni las UPM (cuadros: {tables}).
moment_jackknife: "La asimetría se estimó a partir de las réplicas del jackknife (cuadros: {tables})."
about_extremes: >-
  Para una proporción de exactamente 0 o 1, todos los métodos, salvo Steady y los de Wald, dan el intervalo de Korn
  y Graubard.
about_quantiles: >-
  Los cuantiles llevan el intervalo de Woodruff: un intervalo para la proporción que no supera el cuantil,
  trasladado a la escala de la variable. No se ajusta por asimetría.
name_kott-liu-t: Kott–Liu con t de Student, ajustado por asimetría
name_kott-liu: Kott–Liu, ajustado por asimetría
name_kott-liu-shift: Wald, desplazado por asimetría
name_wald: Wald
name_wald-t: Wald con t de Student
name_korn-graubard: Korn–Graubard
name_logit: Logit
name_wilson: Wilson
name_godambe: Godambe
name_godambe-lagrange: Godambe para muestras no proporcionales
name_godambe-common: Godambe para un valor común
name_godambe-bootstrap: Godambe con bootstrap
name_casady: Casady–Dorfman–Wang
name_casady-unweighted: Casady–Dorfman–Wang, sin ponderar
name_casady-under: Casady–Dorfman–Wang, varianza baja
name_casady-over: Casady–Dorfman–Wang, varianza alta
name_casady-bayes: Casady–Dorfman–Wang, bayesiano
name_adaptive: Adaptativo, ajustado por asimetría
name_steady: Steady, ajustado por asimetría
method_kott-liu-t: >-
  Intervalo de Kott y Liu, desplazado hacia la cola larga de la distribución de la estimación, con la t de Student y
  los grados de libertad de Satterthwaite en lugar del cuantil normal. Esta combinación es propia de skewci.
method_kott-liu: >-
  Intervalo de Kott y Liu, desplazado hacia la cola larga de la distribución de la estimación y algo ampliado, con
  el cuantil normal.
method_kott-liu-shift: >-
  Intervalo de Wald, desplazado hacia la cola larga por la corrección de Kott sin cambiar su amplitud.
method_wald: La estimación más y menos el cuantil normal por el error estándar.
method_wald-t: >-
  La estimación más y menos la t de Student, con los grados de libertad del diseño, por el error estándar.
method_korn-graubard: >-
  Intervalo de Korn y Graubard para una proporción: el intervalo binomial exacto, con un tamaño de muestra reducido
  para tener en cuenta el diseño.
method_logit: Intervalo de Wald para el logit, transformado de nuevo en proporción.
method_wilson: Intervalo de Wilson para una proporción, con un tamaño de muestra que tiene en cuenta el diseño.
method_godambe: >-
  Intervalo de Godambe para una muestra estratificada: todos los valores que los datos no contradicen, con la
  varianza calculada en cada uno de ellos y no en la estimación.
method_godambe-lagrange: Intervalo de Godambe en su forma para muestras muy poco proporcionales a los estratos.
method_godambe-common: >-
  Intervalo de Godambe bajo el supuesto de que el valor verdadero es el mismo en todos los estratos.
method_godambe-bootstrap: Intervalo de Godambe, con la varianza de un bootstrap estratificado de semilla fija.
method_casady: >-
  Intervalo de Casady, Dorfman y Wang para dominios pequeños: t de Student, con grados de libertad que ponderan cada
  estrato por su aporte a la varianza del dominio.
method_casady-unweighted: >-
  Intervalo de Casady, Dorfman y Wang, con grados de libertad que cuentan las UPM del dominio en cada estrato.
method_casady-under: >-
  Intervalo de Casady, Dorfman y Wang, con una varianza que tiende a la baja en los estratos donde el dominio tiene
  una sola UPM.
method_casady-over: >-
  Intervalo de Casady, Dorfman y Wang, con una varianza que tiende al alza en los estratos donde el dominio tiene
  una sola UPM.
method_casady-bayes: >-
  Intervalo de Casady, Dorfman y Wang para un solo estrato, con una varianza que se apoya en una distribución a
  priori.
method_adaptive: >-
  Método experimental de skewci. Alarga el intervalo de Kott y Liu hacia la cola larga de los datos, usa límites
  beta para las proporciones y construye el intervalo de una diferencia a partir de los de sus dos términos.
method_steady: >-
  Intervalo propio de skewci. Obtiene sus grados de libertad de los factores de expansión, se extiende más hacia la
  cola larga de los datos, tiene en cuenta los casos que una muestra puede no captar y construye el intervalo de una
  diferencia a partir de los de sus términos.
confidentiality: Confidencialidad
about_confidentiality: >-
  Se reserva una estimación si tiene muy pocos informantes o si unos pocos aportan una parte excesiva de ella. Se
  reservan otras estimaciones para que no pueda deducirse del resto. Los cuadros no distinguen entre ambos casos.
reliability: Fiabilidad
about_reliability: >-
  Una diferencia se suprime cuando se suprime alguna de sus estimaciones; su propia precisión solo se evalúa si
  alguno de los criterios anteriores menciona las diferencias. La supresión responde a la precisión; no es una
  medida de confidencialidad.
reliability_nchs: >-
  Las proporciones, los recuentos y las tasas siguen las normas de presentación del Centro Nacional de Estadísticas
  de Salud de Estados Unidos (NCHS). Una proporción se suprime si su tamaño de muestra o su tamaño efectivo es menor
  que 30, o si su intervalo de Korn–Graubard del 95 % tiene una amplitud de al menos 30 puntos, o de más de 5 puntos
  y más del 130 % de la proporción. Se señala para revisión si es 0 o 1, o si tiene menos de 8 grados de libertad.
  Un recuento o una tasa se suprime si se basa en menos de 10 casos o su tamaño efectivo es menor que 10, o si la
  amplitud de su intervalo del 95 %, calculado en escala logarítmica, supera el 160 % de su valor. Se señala para
  revisión si tiene menos de 8 grados de libertad. Una estimación sin error de muestreo se muestra siempre. Los
  demás estadísticos no se evalúan.
reliability_cv: >-
  Una estimación se señala para usarse con cautela si su error estándar supera el 16.6 % de su valor, y se suprime
  si supera el 33.3 %. Los coeficientes de regresión no se evalúan.
reliability_sample-size: >-
  Una estimación se señala para usarse con cautela si se basa en menos de 50 registros, y se suprime si son menos de
  20. El coeficiente de una categoría se basa en los registros de esa categoría.

# A reliability rule in words
rule_suppress: Una estimación se suprime si {when} ({statistics}).
rule_marked: Una estimación se señala si {when} ({statistics}).
rule_covers: "se aplica a: {statistics}"
rule_covers_all: todos los estadísticos
rule_is: "{name} es {value}"
rule_is_not: "{name} no es {value}"
rule_at_least: "{name} es al menos {value}"
rule_at_most: "{name} es como máximo {value}"
rule_over: "{name} es mayor que {value}"
rule_under: "{name} es menor que {value}"
rule_known: "{name} puede calcularse"
rule_missing: "{name} no puede calcularse"
rule_not: no se cumple que ({condition})
rule_exact: no tiene error de muestreo
rule_not_exact: tiene error de muestreo
measure_n: el tamaño de la muestra
measure_effective_n: el tamaño efectivo de la muestra
measure_df: el número de grados de libertad
measure_estimate: su valor
measure_se: el error estándar
measure_cv: el coeficiente de variación
measure_skewness: la asimetría
measure_width: "la amplitud del intervalo del 95 %"
measure_relative_width: "la amplitud del intervalo del 95 % relativa a la estimación"
measure_complement_relative_width: "la amplitud del intervalo del 95 % relativa al complemento de la estimación"
measure_cases: el número de casos muestrales
measure_exact: el indicador de ausencia de error de muestreo

# Footnotes for some flags
footnote_absent_value: el universo del cuadro incluye una categoría que no aparece en los datos
footnote_own_group: >-
  estas estimaciones no están estandarizadas, porque cada una corresponde a un solo grupo de la población estándar
footnote_light_cases: >-
  los casos muestrales son pocos o tienen factores pequeños, y el intervalo tiene en cuenta otros de mayor peso no
  captados
footnote_thin_tail: >-
  la muestra recoge poco de la cola en que se basa esta medida, por lo que el intervalo puede ser demasiado estrecho
footnote_alphabetical_trend: la tendencia toma los grupos en el orden alfabético de sus nombres en los datos
footnote_collinear: "sin estimación: algunos términos del modelo son colineales"
footnote_separation: "sin estimación: algunos términos del modelo predicen perfectamente el resultado"
footnote_no_convergence: "sin estimación: el ajuste del modelo no convergió"
footnote_aliased: >-
  sin estimación: algunos términos del modelo son colineales en este dominio, como cuando un predictor es constante
footnote_empty_category: >-
  sin estimación: una categoría no tiene registros, por lo que algunos términos del modelo no pueden distinguirse

# The flags
flag_no_data: sin datos
flag_no_data_to_compare: sin datos o sin estimación en un dominio comparado
flag_empty_imputation: "sin estimación: el dominio no tiene registros en algunas imputaciones"
flag_zero_denominator: el denominador es cero
flag_tied_quantile: >-
  un cuantil comparado está entre muchos valores iguales: el intervalo puede ser demasiado estrecho
flag_ratio_to_zero: "sin razón calculable: la estimación del denominador es cero"
flag_ratio_not_positive: "sin razón calculable: sería cero o negativa, y no tendría logaritmo"
flag_ratio_of_uncertain_sign: "sin intervalo: una estimación comparada podría ser cero o de signo contrario"
flag_undefined: el estadístico no está definido para estos registros
flag_not_of_its_form: la estimación queda fuera del rango declarado, por lo que los límites no se ajustan a él
flag_condition_in_one_psu: "un grupo de la fórmula está en una sola UPM: el intervalo puede ser demasiado corto"
flag_unequal_group: >-
  los valores iguales o los pesos grandes hacen que este grupo de cuantiles sea mucho mayor o menor de lo que le
  corresponde
flag_no_events: "sin estimación: ningún registro del dominio tiene el evento"
flag_empty_level: "sin estimación: ningún registro del dominio tiene el nivel {level} del resultado"
flag_few_at_risk: >-
  pocos casos de la muestra fueron seguidos durante tanto tiempo: el intervalo puede ser demasiado corto
flag_past_follow_up: "sin estimación: nadie en el dominio fue seguido durante tanto tiempo"
flag_no_spread: >-
  sin estimación: una desviación estándar requiere dos registros y pesos que den una varianza no negativa
flag_total_not_positive: "sin estimación: el total de la variable no es positivo"
flag_no_share_ratio: "sin estimación: el total del quintil inferior o del superior no es positivo"
flag_line_not_positive: "sin estimación: la línea de pobreza estimada no es positiva"
flag_margin_not_positive: "sin estimación: una razón de márgenes requiere que ambos sean positivos"
flag_negative_incomes: el dominio tiene valores negativos, por lo que la medida puede salir de su rango habitual
flag_heaped: >-
  una acumulación de valores iguales hace saltar la estimación: el intervalo puede fallar más a menudo de lo
  indicado
flag_linearized_replicates: el jackknife es demasiado fino para un cuantil, por lo que sus réplicas se linealizan
flag_by_definition: "valor exacto: el dominio es toda la base del porcentaje"
flag_empty_standard_group: sin datos en un grupo de la población estándar
flag_no_degrees_of_freedom: "sin intervalo: ningún estrato tiene dos UPM en el dominio"
flag_no_variance: "sin intervalo: la varianza estimada es cero"
flag_empty_replicate: "sin intervalo: en una réplica el dominio está vacío o su estimación no está definida"
flag_empty_in_a_replicate: en una réplica el dominio está vacío
flag_category_in_one_psu: >-
  una categoría de este término está en una sola UPM: el intervalo puede ser demasiado estrecho
flag_uncorrected_third_moment: el tercer momento no incluye la corrección por población finita de las réplicas
flag_exact: "valor exacto: un censo o un total de calibración"
flag_whole_strata: "valor exacto: el diseño fija el recuento de estratos completos"
flag_take_all: >-
  valor exacto si el dominio está por entero en estratos de inclusión forzosa, como lo están todos sus registros
  muestrales
flag_later_stage: >-
  los factores mayores que 1 en estratos de inclusión forzosa indican una etapa posterior de muestreo, o falta de
  respuesta, cuyo error no se recoge: el error estándar verdadero es mayor
flag_zero_or_one: la proporción es 0 o 1
flag_both_zero_or_one: ambas proporciones comparadas son 0 o 1
flag_no_sampled_cases: >-
  la muestra no contiene ningún caso, o solo contiene casos: los límites tienen en cuenta lo que no captó
flag_borrowed_case_size: >-
  los registros muestrales no contienen ningún caso: el límite supone que un caso tiene el tamaño medio de toda la
  muestra
flag_cases_cancel: "los pocos casos dan por azar una varianza de cero: los límites usan la varianza esperable"
flag_largest_value: el cuantil es el mayor valor del dominio
flag_out_of_range: los pesos negativos sitúan la estimación fuera de su rango posible
flag_high_skewness: "asimetría de 1 o más en valor absoluto: el intervalo puede fallar más a menudo de lo indicado"
flag_estimate_left_out: >-
  el intervalo no contiene su propia estimación, por lo que el método no es adecuado para esta muestra
flag_tied_bounds: >-
  el cuantil está entre valores iguales: su intervalo tiene amplitud nula, sea cual sea su error estándar
flag_unbounded: el intervalo no está acotado
flag_sample_extreme: un límite es el menor o el mayor valor de la muestra
flag_not_for_comparisons: "sin intervalo: el método no se aplica a diferencias ni contrastes"
flag_method_undefined: "sin intervalo: el método no está definido para esta muestra"
flag_side_without_variance: >-
  un dominio comparado no tiene estimación propia de la varianza: el intervalo puede ser demasiado estrecho
flag_too_few_scores: >-
  sin prueba: una tendencia requiere dos grupos con puntuaciones distintas, y una tendencia cuadrática, tres
flag_nothing_to_test: "sin prueba: hay datos de menos de dos dominios o valores de la variable"
flag_test_lacks_estimate: "sin prueba: una celda evaluada no tiene estimación"
flag_test_lacks_degrees_of_freedom: "sin prueba: ningún estrato tiene dos UPM en los registros usados"
flag_test_lacks_variance: "sin prueba: en una réplica un dominio está vacío o su estimación no está definida"
flag_too_many_terms: "sin prueba: tiene más términos que grados de libertad tiene el diseño"
flag_singular_covariance: "sin prueba: la matriz de covarianzas de las estimaciones es singular"
flag_negative_cell: "sin prueba: los pesos negativos dan a una celda una proporción negativa"
flag_too_many_empty_cells: "sin prueba: hay demasiadas celdas vacías en la tabla de contingencia"
flag_empty_cell: "una celda de la tabla de contingencia está vacía: el valor p es aproximado"
flag_tested_without_variance: >-
  una estimación evaluada no tiene varianza propia: el valor p puede ser demasiado pequeño
flag_stored_text: "{text}"

cover: Portada
notes: Notas
sheet: Hoja
description: Descripción
note_marker: "nota {number}"
one_table: Esta hoja contiene un cuadro.
about_markers: "La hoja {sheet} explica las notas numeradas. Una celda de una columna de notas queda vacía si no le corresponde ninguna."
not_applicable: No aplicable.
