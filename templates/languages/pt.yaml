# Portuguese (Brazilian usage), model-translated from ../words.yaml. A flag that has a `footnote_` key needs only that one.
# Write a decimal point: the report puts its own mark in.

# The page
contents: Sumário
table: Tabela {number}
figure: Gráfico {number}
continued: continuação
page: Página
of: de
universe: "Universo: {universe}"
source: "Fonte: {source}"
labelled: "{name}: {value}"
and: e
or: ou
to: a
"yes": Sim
"no": Não
percentage: "{number}%"
points: "{number} pontos percentuais"

# A universe in words
where_is: "{name}: {value}"
where_is_not: "{name} diferente de {value}"
where_at_least: "{name} {value} ou mais"
where_at_most: "{name} {value} ou menos"
where_over: "{name} maior que {value}"
where_under: "{name} menor que {value}"
where_known: "{name} com informação"
where_missing: "{name} sem informação"
where_not: exceto ({condition})
value_abs: "{value} sem sinal"
value_floor: "{value} sem casas decimais"
value_round: "{value} com arredondamento a {step}"
value_coalesce: "{value} ou, na sua falta, {other}"
value_ifelse: "{value} se {condition}, senão {other}"
own_universe: "Universo para {part}: {universe}."

# Titles and rows
title_by: "{subject}, por {columns}"
title_of: "{statistic} de {subject}"
title_with: "{statistic} com {subject}"
title_each_value: "{statistic} em cada categoria de {subject}"
title_model: "{statistic} de {outcome}"
code_of: "{variable} = {category}"
category_of: "{variable} ({category})"
ratio_of: "{numerator} por {denominator}"
median: Mediana
percentile: Percentil {percent}
groups_4: Quartil
groups_5: Quintil
groups_10: Decil
groups_any: Quantil
group_lowest: "{number} (inferior)"
group_highest: "{number} (superior)"
intercept: Intercepto
all: Total
all_across: Total
reference: Referência
missing: Sem informação
characteristic: Característica
term: Termo
comparison: Comparação
minus: "{first} menos {second}"
versus: "{first} em relação a {second}"
divided_by: "{first} dividido por {second}"
differences: Diferenças
ratios: Razões
contrasts: Contrastes
margins: Margens preditas
margin-differences: Diferenças entre margens preditas
margin-ratios: Razões entre margens preditas
margin-contrasts: Contrastes de margens preditas

# Column headings and units
n: Tamanho da amostra
size: "(n = {n})"
cases: Casos na amostra
crude: Sem ajuste
adjusted_for: Com ajuste por {column}
model_unadjusted: Não ajustado
model_adjusted: Ajustado
model_number: Modelo {number}
part_number: Parte {number}
estimate: Estimativa
percent: Percentual
proportion: Proporção
rate: Taxa
indicator: Indicador
part: Estatística
category: Categoria
metric: Medida
total: Total
mean: Média
ratio: Razão
count: Número
sd: Desvio padrão
geometric-mean: Média geométrica
gini: Índice de Gini
poverty-rate: Taxa de pobreza
poverty-gap: Hiato de pobreza
squared_gap: Hiato de pobreza ao quadrado
gap_to_power: "Hiato de pobreza elevado a {power}"
expression: Estimativa
share-ratio: Razão S80/S20
poisson: Regressão de Poisson
quantile: Percentis
linear: Regressão linear
probit: Regressão probit
cloglog: Regressão log-log complementar
ordinal: Regressão logística ordinal
multinomial: Regressão logística multinomial
cox: Regressão de riscos proporcionais
survival: Sobrevivência
logistic: Regressão logística
coefficient: Coeficiente
prediction: Média predita
difference: Diferença
odds_ratio: Razão de chances
hazard_ratio: Razão de riscos
threshold: "Limiar acima de {level}"
without_event: "Sem o evento “{name}”"
at_time: "{name}: {time}"
spline_of: "{name} (spline)"
spline_cell: Curva
curve_against: "{measure}, em relação a {name} = {value}"
rate_ratio: Razão de taxas
prevalence_ratio: Razão de prevalências
percent_change: Variação percentual
se: Erro padrão
moe: Margem de erro
design_effect: Efeito do plano amostral
p_value: Valor-p
cv: CV (%)
effective_se: Erro padrão efetivo
interval: Intervalo de confiança de {level}%
wald_interval: Intervalo de Wald de {level}%
lower: Limite inferior
upper: Limite superior
lower_bound: Limite inferior de confiança de {level}%
upper_bound: Limite superior de confiança de {level}%
wald_lower_bound: Limite inferior de Wald de {level}%
wald_upper_bound: Limite superior de Wald de {level}%
note: Nota
per: Por {count}
percentage_points: Pontos percentuais
thousands: Em milhares
millions: Em milhões
billions: Em milhares de milhões

# The heading of a `cell`
sd: Desvio padrão
q1: Primeiro quartil
q3: Terceiro quartil
weighted_n: Número ponderado
deft: DEFT
smd: Diferença padronizada
short_sd: DP
short_q1: Q1
short_q3: Q3
short_weighted_n: n ponderado
short_deft: DEFT
deft_note: DEFT é o erro padrão dividido pelo de uma amostra aleatória simples do mesmo tamanho.
short_n: n
short_cases: Casos
count_and_percent: "n (%)"
short_se: EP
short_moe: margem de erro
short_cv: CV
short_effective_se: EP efetivo
short_design_effect: efeito do plano amostral
short_interval: "IC de {level}%"
short_wald: IC de Wald de {level}%
short_lower: limite inferior de {level}%
short_upper: limite superior de {level}%
short_p_value: valor-p
interval_note: "IC: intervalo de confiança."
se_note: "EP: erro padrão."
cases_note: Os casos são contagens não ponderadas; os demais números são ponderados.
size_note: n é o número não ponderado de registros.
total_includes: O total inclui os registros sem informação de {columns}.

# Tests
differs: Diferença significativa em relação a {group} (p < {alpha}).
adjusted_bonferroni: >-
  Os valores-p e os intervalos das comparações são ajustados ao seu número pelo método de Bonferroni; assim, os
  intervalos têm nível mais alto e confiança conjunta de {level}%.
adjusted_holm: >-
  Os valores-p das comparações são ajustados ao seu número pelo método de Holm. Cada intervalo tem o nível, mais
  alto, que corresponde ao seu teste.
compared_within: Cada comparação é feita entre grupos iguais nas demais características.
suppressed_not_compared: Uma estimativa suprimida não é comparada com nenhuma outra.
test_of_values: O valor-p de uma variável categórica provém do teste de associação de segunda ordem de Rao e Scott.
test_association: >-
  O valor-p de uma variável quantitativa ou de uma estimativa padronizada provém de um teste de Wald ajustado de
  igualdade entre os grupos.
test_terms: O valor-p de uma variável provém de um teste de Wald ajustado de que todos os seus coeficientes são 0.
test_quadratic: A tendência quadrática é testada com um teste de Wald do segundo polinômio ortogonal.
test_joint: >-
  Várias variáveis são testadas em conjunto com um teste de Wald ajustado de que todos os seus coeficientes são 0.
test_trend: A tendência linear é avaliada por um teste de Wald da inclinação.
test_may_differ: Esses testes não usam o método dos intervalos e, por isso, podem divergir deles.
result_association: "{subject}, diferenças por {columns}: {result}."
result_terms: "Todos os coeficientes de {columns}: {result}."
result_quadratic: "{subject}, tendência quadrática por {columns}: {result}."
result_trend: "{subject}, tendência linear por {columns}: {result}."
test_withheld: resultado omitido, porque há uma estimativa suprimida
test_undefined: o teste não pode ser calculado

# Cells and footnotes
cut: Um limite foi truncado no menor ou no maior valor possível.
long_df: O intervalo é muito mais amplo que o de Wald porque o erro padrão se baseia em poucas unidades amostrais.
long_cases: >-
  O intervalo é muito mais amplo que o de Wald porque há poucos casos e uma amostra pode deixar de captar alguns.
long_skewness: >-
  O intervalo é muito mais amplo que o de Wald porque alguns valores altos tornam a estimativa assimétrica.
long_sides: O intervalo é muito mais amplo que o de Wald porque considera a incerteza de cada grupo comparado.
long_small: >-
  O intervalo é muito mais amplo que o de Wald porque poucos registros concentram a maior parte do peso da
  estimativa.
at_limit: >-
  Uma razão grande ou pequena demais para ser lida é apresentada como um limite. A causa costuma ser uma categoria
  quase sem casos ou a unidade de uma variável numérica.
missing_note: “Sem informação” é o número não ponderado de registros sem resposta, excluídos das estimativas.
some_not_assessed: "Os critérios de confiabilidade não se aplicam a: {statistics}."
no_data: sem dados
no_data_note: Sem registros na amostra.
not_available: Dado não disponível ou não se aplica.
confidential: Dado omitido por segredo estatístico.
suppressed: >-
  Dado suprimido: a estimativa, ou outra a partir da qual é calculada, não atende ao padrão de confiabilidade.
caution: "Usar com cautela: a estimativa tem baixa precisão."
review: A estimativa requer revisão estatística antes de ser usada.
inherited: Valor calculado a partir de uma estimativa que requer cautela ou revisão.
complement_unreliable: A estimativa atende ao padrão de confiabilidade, mas o seu complemento não.
no_cv: "Usar com cautela: o coeficiente de variação não pode ser estimado."
rounds_to_zero: Diferente de zero, mas pequeno demais para ser mostrado com esta precisão.
not_assessed: Os critérios de confiabilidade não se aplicam a esta estatística.
bonferroni: >-
  O intervalo é de {level}%, para que os que têm esta marca tenham confiança conjunta de {joint}% (Bonferroni).
standardized: "Padronização direta por {column}, com estas proporções: {shares}."
intervals_by: "Método dos intervalos: {method}."
method_for: "{method} ({statistics})"
comparisons_by: "Método dos intervalos das comparações, às quais {first} não se aplica: {method}."
percent_of_category: Os percentuais de cada categoria somam 100 no conjunto dos grupos.
percent_of_table: Os percentuais somam 100 no conjunto de todos os grupos e categorias.
national_line: "A linha de pobreza é {share}% do valor de referência ({quantile}) de toda a população."
line_of_universe: "A linha de pobreza é {share}% do valor de referência ({quantile}) neste grupo: {universe}."
line_within: "Há uma linha distinta para cada valor de {columns}."
line_in_column: "Cada registro tem sua própria linha de pobreza ({column})."
gap_note: >-
  O hiato é a distância até a linha como proporção dela. A média é calculada sobre todas as pessoas, com 0 para as que
  não são pobres.
groups_note: >-
  O universo é ordenado por {column} e dividido em {count} grupos de tamanho semelhante. Os erros consideram que os
  pontos de corte são estimados.
estimated_line: A linha de pobreza é {share}% do valor de referência ({quantile} de todo o universo).
fixed_line: A linha de pobreza é {line}.
exposure: As taxas são por unidade de {column}.
margin_note: Uma margem predita é a predição média do modelo se toda a população tivesse essa característica.
ordinal_note: "Uma razão de chances acima de 1 indica níveis mais altos, na ordem de {first} a {last}."
multinomial_note: "Cada categoria é comparada com {level}."
offset_note: "{name} é um termo de compensação, com coeficiente fixo em 1."
crossed_spline_note: "A linha própria de uma variável que interage com {name} corresponde ao menor valor de {name}."
spline_note: "{name} entra como spline natural (graus de liberdade: {df})."
r_squared: "R² é {value}."
pseudo_r_squared: "O pseudo-R² de Cox e Snell é {value}."
time_note: "O tempo até o evento é medido por {column}."
survival_note: >-
  A sobrevivência é a estimativa de Kaplan e Meier da proporção que não teve o evento até esse valor de {column}.
interpolated_note: Os quantis são interpolados entre os valores da amostra.
margins_by_note: As margens de um grupo são a média do mesmo modelo apenas nesse grupo.
model_of: "{statistic} de {outcome} sobre {predictors}."
reference_of: A categoria de referência de {column} é {value}.
compared_hazard: Na comparação de domínios, a razão de riscos é uma razão de razões de riscos.
compared_rate: >-
  Na comparação de domínios, a razão de taxas é um quociente de razões de taxas ou, para o intercepto, de taxas.
compared_prevalence: >-
  Na comparação de domínios, a razão de prevalências é um quociente de razões de prevalências ou, para o intercepto,
  de prevalências.
compared_odds: >-
  Na comparação de domínios, a razão de chances é um quociente de razões de chances ou, para o intercepto, de
  chances.
effective_se_note: O erro padrão efetivo é a amplitude do intervalo de 95% dividida por 3.92.
moe_note: A margem de erro corresponde a um nível de confiança de {level}%.
design_effect_note: >-
  O efeito do plano amostral é a variância dividida pela de uma amostra aleatória simples de mesmo tamanho.
cv_note: O CV (coeficiente de variação) é o erro padrão como percentual da estimativa.
rows_omitted: >-
  Esta tabela é longa demais para ser impressa por inteiro: são mostradas {shown} das suas {rows} linhas. Todas
  estão em {file}.

# Figures
figure_intervals: As linhas finas mostram os intervalos de confiança de {level}%.
figure_bands: As faixas mostram os intervalos de confiança de {level}%.
figure_bounds: O gráfico mostra limites de confiança unilaterais de {level}%, com a outra extremidade aberta.
figure_data: Os dados estão na Tabela {number}.
log_scale: "{label} (escala logarítmica)"
figure_alt: "{title}: estimativas com os seus intervalos, de {least} ({least_label}) a {greatest} ({greatest_label})."
figure_not_printed: O gráfico foi omitido porque o PDF comporta no máximo {limit} gráficos.
woodruff: Woodruff
adjusted: Ajustado para assimetria
wald: Wald

# A series
change: Variação
changes: Variações em relação ao período anterior
changes_at_lag: "Variações em relação a {count} períodos antes"
averages: "Médias de {count} períodos"
average_changes: "Variações das médias de {count} períodos"
trends: Tendência linear por período
average_note: Uma média é a média simples das estimativas de seus períodos.
trend_note: A tendência é a inclinação de uma reta ajustada aos períodos, e seu valor p testa se ela é 0.
change_between: "{earlier} a {later}"
change_ratio: Razão em relação ao período anterior
change_note: A variação é a estimativa do período posterior menos a do anterior, e o seu valor-p testa se ela é 0.
change_ratio_note: A variação de uma razão do modelo é a posterior dividida pela anterior, e testa-se se ela é 1.
period: Período
period_span: "{first}–{last}"
period_size: "Registros: {records}; graus de liberdade: {df}"
about_periods: Cada período tem o seu próprio relatório, que descreve o plano amostral e a ponderação.
about_independent: >-
  As amostras dos períodos são consideradas independentes; assim, a variância de uma variação é a soma das suas
  variâncias.
about_overlap: >-
  As amostras dos períodos têm unidades primárias de amostragem em comum. A variância de uma variação considera a
  correlação resultante.
about_changes: >-
  Cada variação tem um intervalo e um teste segundo o método da sua tabela. Ela é suprimida se uma das duas
  estimativas o for. Não há ajuste para o número de testes.
index_release: Edição
index_title: Título
index_files: Arquivos
index_all: Todos os períodos
index_summary: Lado a lado, com as variações entre eles
index_pending: Ainda não divulgada
index_html: Página web

# Technical notes
technical_notes: Notas técnicas
design: Plano amostral
about_design: >-
  As estimativas provêm de uma amostra e, por isso, diferem do que um censo daria. Os erros padrão e os intervalos
  medem esse erro amostral, considerando os pesos, os estratos e as unidades primárias de amostragem (UPAs). Não
  medem outros erros, como a não resposta ou respostas incorretas.
records: Registros
zero_weight_records: Registros sem peso
strata: Estratos
psus: Unidades primárias de amostragem
later_units: Unidades selecionadas no estágio {stage}
df: Graus de liberdade
certainty_strata: Estratos certos
replicates: Pesos replicados
weight_range: Amplitude dos pesos
range: "{least} a {greatest}"
imputed: >-
  As estimativas que usam valores imputados ou plausíveis são a média de {count} imputações, e os seus erros padrão
  e intervalos incluem as diferenças entre elas (regras de Rubin).
own_weight: "Ponderação: {weight}."
with_replacement: >-
  As UPAs são tratadas como selecionadas com reposição; assim, não há correção para população finita.
finite_population: As variâncias incluem a correção para população finita.
unequal_probabilities: >-
  As UPAs foram selecionadas com probabilidades desiguais, sem reposição. As variâncias seguem a aproximação de
  Brewer.
stages: A amostra foi selecionada em {count} estágios, e as variâncias consideram o erro de cada um.
later_stage: >-
  Em alguns estratos todas as UPAs foram incluídas, mas os pesos indicam que nem toda a sua população foi observada.
  Os erros padrão omitem esse erro; assim, as estimativas assinaladas com nota são menos precisas do que parecem.
process_differences: >-
  As diferenças omitem a correção, porque se referem ao processo que gera a população (tabelas: {tables}).
lonely_certainty: Os estratos com uma única UPA ({strata}) não contribuem para a variância.
lonely_adjust: Nos estratos com uma única UPA ({strata}), ela é comparada com a média de todos os estratos.
lonely_average: Os estratos com uma única UPA ({strata}) recebem a variância média dos demais.
lonely_collapse: Os estratos com uma única UPA ({strata}) são agrupados com outros também para a variância.
replicates_built: >-
  As variâncias provêm de um jackknife que exclui uma UPA por vez e repete a ponderação e a estimação.
replicates_resampled: >-
  As variâncias provêm de pesos replicados ({type}) construídos a partir dos estratos e das UPAs. Cada réplica
  repete a ponderação e a estimação.
replicates_zones: As variâncias provêm de um jackknife que exclui, a cada vez, metade de uma das zonas dos dados.
replicates_sdr: diferenças sucessivas
replicates_brr: replicação repetida balanceada
replicates_fay: replicação repetida balanceada de Fay
replicates_jk1: jackknife
replicates_jk2: jackknife pareado
replicates_jkn: jackknife estratificado
replicates_bootstrap: bootstrap
replicates_read: As variâncias provêm dos pesos replicados fornecidos com os dados ({type}).
calibration: Calibração
calibration_solved: >-
  Os pesos foram calibrados para os totais conhecidos de {columns}, usando {method}. O ajuste multiplicou-os por
  fatores de {least} a {greatest}. A maior diferença relativa para um total é {gap}.
calibration_solved_earlier: >-
  Os pesos foram calibrados para os totais conhecidos de {columns}, usando {method}. O ajuste multiplicou-os por
  fatores de {least} a {greatest}.
adjustment_linear: o método linear (de regressão)
adjustment_exp: o ajuste proporcional iterativo (raking)
adjustment_1+exp: um modelo logístico de resposta, que só aumenta os pesos
adjustment_logit: o método logit, que limita cada ajuste
adjustment_ratio: o método da razão
calibration_fixed: "Estes registros mantiveram seu peso: {rows}."
calibration_missed: Após as etapas seguintes, os pesos finais afastam-se desses totais em até {gap}%.
calibration_respondents: Os registros sem resposta ({count} no total) não têm peso.
calibration_response: >-
  Os pesos dos respondentes foram ajustados para representar toda a amostra, por fatores de {least} a {greatest}.
calibration_response_by: O ajuste foi feito por {columns}, usando {method}.
calibration_trimmed: >-
  Os pesos foram limitados entre {least} e {greatest} (pesos truncados: {count}). Os demais foram reescalonados para
  manter a soma.
calibration_within: Isso foi feito separadamente para cada valor de {column}.
calibration_household: Os moradores de um domicílio têm o mesmo peso.
calibration_given: >-
  Os pesos já estavam calibrados por {columns}, usando {method}. Os erros padrão levam isso em conta.
under: inferior a {number}
collapsing: Estratos agrupados
about_collapsing: >-
  Medir a assimetria exige três UPAs; por isso, os estratos menores foram reunidos em grupos. Os grupos são os
  mesmos em todas as tabelas.
collapsing_keeps_se: Eles não alteram nenhum erro padrão.
more: "{shown} e mais {count}"
methods: Intervalos de confiança
about_intervals: >-
  O intervalo usual (de Wald) estende-se igualmente para os dois lados da estimativa. Para uma característica rara,
  um grupo pequeno ou uma variável assimétrica, ele deixa de fora o valor verdadeiro com frequência excessiva em um
  dos lados.
about_wald_comparison: >-
  O intervalo de Wald mostrado para comparação usa o t de Student com os graus de liberdade do plano amostral.
moment_design: "A assimetria foi estimada a partir dos totais das UPAs dentro dos estratos (tabelas: {tables})."
moment_simple: >-
  A assimetria foi estimada pela aproximação simples de Kott, que usa os pesos, mas não os estratos nem as UPAs
  (tabelas: {tables}).
moment_jackknife: "A assimetria foi estimada a partir das réplicas do jackknife (tabelas: {tables})."
about_extremes: >-
  Para uma proporção de exatamente 0 ou 1, todos os métodos, exceto Steady e os de Wald, dão o intervalo de Korn e
  Graubard.
about_quantiles: >-
  Os quantis têm o intervalo de Woodruff: um intervalo para a proporção que não ultrapassa o quantil, transposto
  para a escala da variável. Não há ajuste para assimetria.
name_kott-liu-t: Kott–Liu com t de Student, ajustado para assimetria
name_kott-liu: Kott–Liu, ajustado para assimetria
name_kott-liu-shift: Wald, deslocado para assimetria
name_wald: Wald
name_wald-t: Wald com t de Student
name_korn-graubard: Korn–Graubard
name_logit: Logit
name_wilson: Wilson
name_godambe: Godambe
name_godambe-lagrange: Godambe para amostras desproporcionais
name_godambe-common: Godambe para um valor comum
name_godambe-bootstrap: Godambe com bootstrap
name_casady: Casady–Dorfman–Wang
name_casady-unweighted: Casady–Dorfman–Wang, não ponderado
name_casady-under: Casady–Dorfman–Wang, variância baixa
name_casady-over: Casady–Dorfman–Wang, variância alta
name_casady-bayes: Casady–Dorfman–Wang, bayesiano
name_adaptive: Adaptativo, ajustado para assimetria
name_steady: Steady, ajustado para assimetria
method_kott-liu-t: >-
  Intervalo de Kott e Liu, deslocado para a cauda longa da distribuição da estimativa, com o t de Student e os graus
  de liberdade de Satterthwaite no lugar do quantil normal. Essa combinação é própria do skewci.
method_kott-liu: >-
  Intervalo de Kott e Liu, deslocado para a cauda longa da distribuição da estimativa e ligeiramente ampliado, com o
  quantil normal.
method_kott-liu-shift: >-
  Intervalo de Wald, deslocado para a cauda longa pela correção de Kott, sem mudar a sua amplitude.
method_wald: A estimativa mais e menos o quantil normal vezes o erro padrão.
method_wald-t: >-
  A estimativa mais e menos o t de Student, com os graus de liberdade do plano amostral, vezes o erro padrão.
method_korn-graubard: >-
  Intervalo de Korn e Graubard para uma proporção: o intervalo binomial exato, com tamanho de amostra reduzido para
  considerar o plano amostral.
method_logit: Intervalo de Wald para o logito, reconvertido em proporção.
method_wilson: >-
  Intervalo de escore de Wilson para uma proporção, com tamanho de amostra que considera o plano amostral.
method_godambe: >-
  Intervalo de Godambe para uma amostra estratificada: todos os valores que os dados não contradizem, com a
  variância calculada em cada um deles, e não na estimativa.
method_godambe-lagrange: Intervalo de Godambe na sua forma para amostras longe de serem proporcionais aos estratos.
method_godambe-common: Intervalo de Godambe sob a hipótese de que o valor verdadeiro é o mesmo em todos os estratos.
method_godambe-bootstrap: Intervalo de Godambe, com a variância de um bootstrap estratificado de semente fixa.
method_casady: >-
  Intervalo de Casady, Dorfman e Wang para domínios pequenos: t de Student, com graus de liberdade que ponderam cada
  estrato pela sua parte na variância do domínio.
method_casady-unweighted: >-
  Intervalo de Casady, Dorfman e Wang, com graus de liberdade que contam as UPAs do domínio em cada estrato.
method_casady-under: >-
  Intervalo de Casady, Dorfman e Wang, com variância que tende a ser subestimada nos estratos em que o domínio tem
  uma única UPA.
method_casady-over: >-
  Intervalo de Casady, Dorfman e Wang, com variância que tende a ser superestimada nos estratos em que o domínio tem
  uma única UPA.
method_casady-bayes: >-
  Intervalo de Casady, Dorfman e Wang para um único estrato, com variância que se apoia em uma distribuição a
  priori.
method_adaptive: >-
  Método experimental do skewci. Estende o intervalo de Kott e Liu para a cauda longa dos dados, usa limites beta
  para proporções e constrói o intervalo de uma diferença a partir dos intervalos dos seus dois termos.
method_steady: >-
  Intervalo próprio do skewci. Obtém os graus de liberdade a partir dos pesos, estende-se mais para a cauda longa
  dos dados, considera os casos que uma amostra pode não captar e constrói o intervalo de uma diferença a partir dos
  intervalos dos seus termos.
confidentiality: Confidencialidade
about_confidentiality: >-
  Uma estimativa é omitida se tiver muito poucos informantes, ou se alguns deles representarem uma parte excessiva
  dela. Outras estimativas são omitidas para que ela não possa ser deduzida das demais. As tabelas não distinguem os
  dois casos.
reliability: Confiabilidade
about_reliability: >-
  Uma diferença é suprimida quando uma das suas estimativas o é; a sua própria precisão só é avaliada por um
  critério acima que mencione diferenças. A supressão diz respeito à precisão; não é uma medida de sigilo
  estatístico.
reliability_nchs: >-
  As proporções, contagens e taxas seguem as normas de apresentação do Centro Nacional de Estatísticas de Saúde dos
  Estados Unidos (NCHS). Uma proporção é suprimida se o tamanho da amostra ou o tamanho efetivo for menor que 30, ou
  se o seu intervalo de Korn–Graubard de 95% tiver amplitude de pelo menos 30 pontos, ou de mais de 5 pontos e mais
  de 130% da proporção. É assinalada para revisão se for 0 ou 1, ou se tiver menos de 8 graus de liberdade. Uma
  contagem ou taxa é suprimida se tiver por base menos de 10 casos, se o tamanho efetivo for menor que 10, ou se a
  amplitude do seu intervalo de 95%, calculado na escala logarítmica, superar 160% do seu valor. É assinalada para
  revisão se tiver menos de 8 graus de liberdade. Uma estimativa sem erro amostral é sempre mostrada. As demais
  estatísticas não são avaliadas.
reliability_cv: >-
  Uma estimativa é assinalada para uso com cautela se o erro padrão superar 16.6% do seu valor, e é suprimida se
  superar 33.3%. Os coeficientes de regressão não são avaliados.
reliability_sample-size: >-
  Uma estimativa é assinalada para uso com cautela se tiver por base menos de 50 registros, e é suprimida se forem
  menos de 20. O coeficiente de uma categoria baseia-se nos registros dessa categoria.

# A reliability rule in words
rule_suppress: Uma estimativa é suprimida quando {when} ({statistics}).
rule_marked: Uma estimativa é assinalada quando {when} ({statistics}).
rule_covers: "aplica-se a: {statistics}"
rule_covers_all: todas as estatísticas
rule_is: "{name} é {value}"
rule_is_not: "{name} não é {value}"
rule_at_least: "{name} é pelo menos {value}"
rule_at_most: "{name} é no máximo {value}"
rule_over: "{name} é maior que {value}"
rule_under: "{name} é menor que {value}"
rule_known: "{name} é calculável"
rule_missing: "{name} não é calculável"
rule_not: não é verdade que ({condition})
rule_exact: não tem erro amostral
rule_not_exact: tem erro amostral
measure_n: o tamanho da amostra
measure_effective_n: o tamanho efetivo da amostra
measure_df: o número de graus de liberdade
measure_estimate: o seu valor
measure_se: o erro padrão
measure_cv: o coeficiente de variação
measure_skewness: a assimetria
measure_width: a amplitude do intervalo de 95%
measure_relative_width: a amplitude do intervalo de 95% relativa à estimativa
measure_complement_relative_width: a amplitude do intervalo de 95% relativa ao complemento da estimativa
measure_cases: o número de casos na amostra
measure_exact: o indicador de ausência de erro amostral

# Footnotes for some flags
footnote_absent_value: o universo da tabela inclui uma categoria que não ocorre nos dados
footnote_own_group: >-
  estas estimativas não são padronizadas, porque cada uma se refere a um só grupo da população padrão
footnote_light_cases: >-
  os casos da amostra são poucos ou têm pesos pequenos, e o intervalo considera outros de maior peso não captados
footnote_thin_tail: >-
  a amostra capta pouco da cauda em que esta medida se baseia; assim, o intervalo pode ser estreito demais
footnote_alphabetical_trend: a tendência toma os grupos na ordem alfabética dos seus nomes nos dados
footnote_collinear: "sem estimativa: alguns termos do modelo são colineares"
footnote_separation: "sem estimativa: alguns termos do modelo predizem perfeitamente o desfecho"
footnote_no_convergence: "sem estimativa: o ajuste do modelo não convergiu"
footnote_aliased: >-
  sem estimativa: alguns termos do modelo são colineares neste domínio, como quando um preditor é constante
footnote_empty_category: >-
  sem estimativa: uma categoria não tem registros; assim, alguns termos do modelo não podem ser distinguidos

# The flags
flag_no_data: sem dados
flag_no_data_to_compare: sem dados ou sem estimativa em um domínio comparado
flag_empty_imputation: "sem estimativa: o domínio não tem registros em algumas imputações"
flag_zero_denominator: o denominador é zero
flag_tied_quantile: "um quantil comparado está entre muitos valores empatados: o intervalo pode ser estreito demais"
flag_ratio_to_zero: "razão não calculável: a estimativa do denominador é zero"
flag_ratio_not_positive: "razão não calculável: seria zero ou negativa, e não teria logaritmo"
flag_ratio_of_uncertain_sign: "sem intervalo: uma estimativa comparada poderia ser zero ou de sinal oposto"
flag_undefined: a estatística não é definida para estes registros
flag_not_of_its_form: a estimativa está fora da faixa declarada, por isso os limites não se restringem a ela
flag_condition_in_one_psu: "um grupo da fórmula está em uma única UPA: o intervalo pode ser curto demais"
flag_unequal_group: >-
  valores iguais ou pesos grandes tornam este grupo de quantis muito maior ou menor do que a sua parte
flag_no_events: "sem estimativa: nenhum registro do domínio tem o evento"
flag_empty_level: "sem estimativa: nenhum registro do domínio tem o nível {level} do desfecho"
flag_few_at_risk: "poucos casos da amostra foram acompanhados por tanto tempo: o intervalo pode ser curto demais"
flag_past_follow_up: "sem estimativa: ninguém no domínio foi acompanhado por tanto tempo"
flag_no_spread: "sem estimativa: um desvio padrão exige dois registros e pesos que deem variância não negativa"
flag_total_not_positive: "sem estimativa: o total da variável não é positivo"
flag_no_share_ratio: "sem estimativa: o total do quinto inferior ou do superior não é positivo"
flag_line_not_positive: "sem estimativa: a linha de pobreza estimada não é positiva"
flag_margin_not_positive: "sem estimativa: uma razão de margens exige que ambas sejam positivas"
flag_negative_incomes: o domínio tem valores negativos; assim, a medida pode sair da sua faixa usual
flag_heaped: >-
  um acúmulo de valores iguais faz a estimativa saltar: o intervalo pode falhar com mais frequência do que a
  indicada
flag_linearized_replicates: o jackknife é fino demais para um quantil; por isso, as réplicas são linearizadas
flag_by_definition: "valor exato: o domínio é toda a base do percentual"
flag_empty_standard_group: sem dados em um grupo da população padrão
flag_no_degrees_of_freedom: "sem intervalo: nenhum estrato tem duas UPAs no domínio"
flag_no_variance: "sem intervalo: a variância estimada é zero"
flag_empty_replicate: "sem intervalo: em uma réplica, o domínio está vazio ou a sua estimativa não é definida"
flag_empty_in_a_replicate: em uma réplica, o domínio está vazio
flag_category_in_one_psu: "uma categoria deste termo está em uma única UPA: o intervalo pode ser estreito demais"
flag_uncorrected_third_moment: o terceiro momento não inclui a correção para população finita das réplicas
flag_exact: "valor exato: um censo ou um total de calibração"
flag_whole_strata: "valor exato: o plano amostral fixa a contagem de estratos inteiros"
flag_take_all: valor exato se o domínio estiver todo em estratos certos, como todos os seus registros na amostra
flag_later_stage: >-
  pesos maiores que 1 em estratos certos indicam um estágio posterior de amostragem, ou não resposta, cujo erro não
  é computado: o erro padrão verdadeiro é maior
flag_zero_or_one: a proporção é 0 ou 1
flag_both_zero_or_one: ambas as proporções comparadas são 0 ou 1
flag_no_sampled_cases: >-
  a amostra não contém nenhum caso, ou só contém casos: os limites consideram o que ela não captou
flag_borrowed_case_size: >-
  os registros amostrados não contêm nenhum caso: o limite supõe que um caso tem o tamanho médio de toda a amostra
flag_cases_cancel: "os poucos casos dão, por acaso, variância zero: os limites usam a variância esperada"
flag_largest_value: o quantil é o maior valor do domínio
flag_out_of_range: pesos negativos colocam a estimativa fora da sua faixa possível
flag_high_skewness: >-
  assimetria de 1 ou mais em valor absoluto: o intervalo pode falhar com mais frequência do que a indicada
flag_estimate_left_out: o intervalo não contém a própria estimativa; assim, o método não é adequado a esta amostra
flag_tied_bounds: >-
  o quantil está entre valores empatados: o intervalo tem amplitude nula, qualquer que seja o erro padrão
flag_unbounded: o intervalo é ilimitado
flag_sample_extreme: um limite é o menor ou o maior valor da amostra
flag_not_for_comparisons: "sem intervalo: o método não se aplica a diferenças nem a contrastes"
flag_method_undefined: "sem intervalo: o método não é definido para esta amostra"
flag_side_without_variance: >-
  um domínio comparado não tem estimativa própria de variância: o intervalo pode ser estreito demais
flag_too_few_scores: >-
  sem teste: uma tendência exige dois grupos com escores diferentes, e uma tendência quadrática, três
flag_nothing_to_test: "sem teste: menos de dois domínios, ou valores da variável, têm dados"
flag_test_lacks_estimate: "sem teste: uma célula testada não tem estimativa"
flag_test_lacks_degrees_of_freedom: "sem teste: nenhum estrato tem duas UPAs nos registros usados"
flag_test_lacks_variance: "sem teste: em uma réplica, um domínio está vazio ou a sua estimativa não é definida"
flag_too_many_terms: "sem teste: há mais termos do que graus de liberdade no plano amostral"
flag_singular_covariance: "sem teste: a matriz de covariância das estimativas testadas é singular"
flag_negative_cell: "sem teste: pesos negativos dão a uma célula uma proporção negativa"
flag_too_many_empty_cells: "sem teste: há células vazias demais na tabela de contingência"
flag_empty_cell: "uma célula da tabela de contingência está vazia: o valor-p é aproximado"
flag_tested_without_variance: "uma estimativa testada não tem variância própria: o valor-p pode ser pequeno demais"
flag_stored_text: "{text}"

cover: Capa
notes: Notas
sheet: Planilha
description: Descrição
note_marker: "nota {number}"
one_table: Esta planilha contém uma tabela.
about_markers: "A planilha {sheet} explica as notas numeradas. Uma célula de uma coluna de notas fica vazia se nenhuma se aplica."
not_applicable: Não se aplica.
