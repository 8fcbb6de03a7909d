# French, model-translated from ../words.yaml. A flag that has a `footnote_` key needs only that one.
# Write a decimal point: the report puts its own mark in.

# The page
contents: Sommaire
table: Tableau {number}
figure: Figure {number}
continued: suite
page: Page
of: sur
universe: "Champ : {universe}"
source: "Source : {source}"
labelled: "{name} : {value}"
and: et
or: ou
to: à
"yes": Oui
"no": Non
percentage: "{number} %"
points: "{number} points de pourcentage"

# A universe in words
where_is: "{name} : {value}"
where_is_not: "{name} autre que {value}"
where_at_least: "{name} {value} ou plus"
where_at_most: "{name} {value} ou moins"
where_over: "{name} de plus de {value}"
where_under: "{name} de moins de {value}"
where_known: "{name} : valeur connue"
where_missing: "{name} : valeur inconnue"
where_not: sauf ({condition})
value_abs: "{value} sans son signe"
value_floor: "{value} en partie entière"
value_round: "{value} à {step} près"
value_coalesce: "{value} ou, à défaut, {other}"
value_ifelse: "{value} si {condition}, sinon {other}"
own_universe: "Champ pour {part} : {universe}."

# Titles and rows
title_by: "{subject}, selon {columns}"
title_of: "{statistic} de {subject}"
title_with: "{statistic} avec {subject}"
title_each_value: "{statistic} par modalité de {subject}"
title_model: "{statistic} de {outcome}"
code_of: "{variable} = {category}"
category_of: "{variable} ({category})"
ratio_of: "{numerator} par {denominator}"
median: Médiane
percentile: Centile {percent}
groups_4: Quartile
groups_5: Quintile
groups_10: Décile
groups_any: Quantile
group_lowest: "{number} (inférieur)"
group_highest: "{number} (supérieur)"
intercept: Constante
all: Ensemble
all_across: Ensemble
reference: Référence
missing: Valeurs manquantes
characteristic: Caractéristique
term: Terme
comparison: Comparaison
minus: "{first} moins {second}"
versus: "{first} par rapport à {second}"
divided_by: "{first} divisé par {second}"
differences: Différences
ratios: Rapports
contrasts: Contrastes
margins: Marges prédites
margin-differences: Différences entre marges prédites
margin-ratios: Rapports entre marges prédites
margin-contrasts: Contrastes de marges prédites

# Column headings and units
n: Taille de l’échantillon
size: "(n = {n})"
cases: Cas dans l’échantillon
crude: Valeur brute
adjusted_for: Après standardisation selon {column}
model_unadjusted: Non ajusté
model_adjusted: Ajusté
model_number: Modèle {number}
part_number: Partie {number}
estimate: Estimation
percent: Pourcentage
proportion: Proportion
rate: Taux
indicator: Indicateur
part: Statistique
category: Catégorie
metric: Mesure
total: Total
mean: Moyenne
ratio: Rapport
count: Effectif
sd: Écart-type
geometric-mean: Moyenne géométrique
gini: Indice de Gini
poverty-rate: Taux de pauvreté
poverty-gap: Écart de pauvreté
squared_gap: Écart de pauvreté au carré
gap_to_power: "Écart de pauvreté à la puissance {power}"
expression: Estimation
share-ratio: Rapport interquintile S80/S20
poisson: Régression de Poisson
quantile: Centiles
linear: Régression linéaire
probit: Régression probit
cloglog: Régression log-log complémentaire
ordinal: Régression logistique ordinale
multinomial: Régression logistique multinomiale
cox: Régression à risques proportionnels
survival: Survie
logistic: Régression logistique
coefficient: Coefficient
prediction: Moyenne prédite
difference: Différence
odds_ratio: Rapport de cotes
hazard_ratio: Rapport des risques instantanés
threshold: "Seuil au-dessus de {level}"
without_event: "Sans l’événement « {name} »"
at_time: "{name} : {time}"
spline_of: "{name} (spline)"
spline_cell: Courbe
curve_against: "{measure}, par rapport à {name} = {value}"
rate_ratio: Rapport de taux
prevalence_ratio: Rapport de prévalences
percent_change: Variation en pourcentage
se: Erreur type
moe: Marge d’erreur
design_effect: Effet de plan
p_value: Valeur p
cv: CV (%)
effective_se: Erreur type effective
interval: "Intervalle de confiance à {level} %"
wald_interval: "Intervalle de Wald à {level} %"
lower: Borne inférieure
upper: Borne supérieure
lower_bound: "Borne inférieure de confiance à {level} %"
upper_bound: "Borne supérieure de confiance à {level} %"
wald_lower_bound: "Borne inférieure de Wald à {level} %"
wald_upper_bound: "Borne supérieure de Wald à {level} %"
note: Note
per: Pour {count}
percentage_points: Points de pourcentage
thousands: En milliers
millions: En millions
billions: En milliards

# The heading of a `cell`
sd: Écart-type
q1: Premier quartile
q3: Troisième quartile
weighted_n: Effectif pondéré
deft: REPS
smd: Différence standardisée
short_sd: ET
short_q1: Q1
short_q3: Q3
short_weighted_n: n pondéré
short_deft: REPS
deft_note: La REPS est l’erreur type divisée par celle d’un échantillon aléatoire simple de même taille.
short_n: n
short_cases: Cas
count_and_percent: "n (%)"
short_se: ET
short_moe: marge d’erreur
short_cv: CV
short_effective_se: ET effective
short_design_effect: effet de plan
short_interval: "IC à {level} %"
short_wald: "IC de Wald à {level} %"
short_lower: "borne inférieure à {level} %"
short_upper: "borne supérieure à {level} %"
short_p_value: valeur p
interval_note: "IC : intervalle de confiance."
se_note: "ET : erreur type."
cases_note: "Les cas sont des effectifs non pondérés ; les autres chiffres sont pondérés."
size_note: n est le nombre non pondéré d’observations.
total_includes: L’ensemble comprend les observations sans valeur pour {columns}.

# Tests
differs: Différence significative par rapport à {group} (p < {alpha}).
adjusted_bonferroni: >-
  Les valeurs p et les intervalles des comparaisons tiennent compte de leur nombre par la méthode de Bonferroni :
  les intervalles ont un niveau plus élevé et une confiance simultanée de {level} %.
adjusted_holm: >-
  Les valeurs p des comparaisons tiennent compte de leur nombre par la méthode de Holm. Chaque intervalle a le
  niveau, plus élevé, qui concorde avec son test.
compared_within: Chaque comparaison porte sur des groupes identiques par ailleurs.
suppressed_not_compared: Une estimation non diffusée n’est comparée à aucune autre.
test_of_values: >-
  La valeur p d’une variable qualitative provient du test d’association de Rao et Scott du second ordre.
test_association: >-
  La valeur p d’une variable quantitative ou d’une estimation standardisée provient d’un test de Wald ajusté de
  l’égalité des groupes.
test_terms: La valeur p d’une variable provient d’un test de Wald ajusté de la nullité de tous ses coefficients.
test_quadratic: La tendance quadratique est testée par un test de Wald du deuxième polynôme orthogonal.
test_joint: >-
  Plusieurs variables sont testées ensemble par un test de Wald ajusté de la nullité de tous leurs coefficients.
test_trend: La tendance linéaire est évaluée par un test de Wald sur la pente.
test_may_differ: Un tel test n’utilise pas la méthode des intervalles et peut donc les contredire.
result_association: "{subject}, différences selon {columns} : {result}."
result_terms: "Ensemble des coefficients pour {columns} : {result}."
result_quadratic: "{subject}, tendance quadratique selon {columns} : {result}."
result_trend: "{subject}, tendance linéaire selon {columns} : {result}."
test_withheld: résultat omis, car une estimation n’est pas diffusée
test_undefined: le test ne peut pas être calculé

# Cells and footnotes
cut: Une borne est ramenée à la plus petite ou à la plus grande valeur possible.
long_df: >-
  L’intervalle est bien plus long que celui de Wald, car son erreur type repose sur peu d’unités d’échantillonnage.
long_cases: >-
  L’intervalle est bien plus long que celui de Wald, car les cas sont rares et un échantillon peut en manquer.
long_skewness: >-
  L’intervalle est bien plus long que celui de Wald, car quelques grandes valeurs rendent l’estimation asymétrique.
long_sides: >-
  L’intervalle est bien plus long que celui de Wald, car il tient compte de l’incertitude de chaque groupe comparé.
long_small: >-
  L’intervalle est bien plus long que celui de Wald, car peu d’observations portent l’essentiel du poids de
  l’estimation.
at_limit: >-
  Un rapport trop grand ou trop petit pour être lisible est présenté comme une limite. La cause en est souvent une
  modalité presque sans cas, ou l’unité d’une variable numérique.
missing_note: >-
  Les valeurs manquantes sont le nombre non pondéré d’observations sans réponse, exclues des estimations.
some_not_assessed: "Les règles de fiabilité ne s’appliquent pas à : {statistics}."
no_data: aucune donnée
no_data_note: Aucun enregistrement dans l’échantillon.
not_available: Non disponible ou sans objet.
confidential: Donnée non diffusée en raison du secret statistique.
suppressed: >-
  Non diffusé : l’estimation, ou l’une de celles dont elle est tirée, ne satisfait pas à la norme de fiabilité.
caution: "À utiliser avec prudence : l’estimation est peu précise."
review: L’estimation doit faire l’objet d’un examen statistique avant d’être utilisée.
inherited: Valeur tirée d’une estimation à utiliser avec prudence ou à examiner.
complement_unreliable: L’estimation satisfait à la norme de fiabilité, mais pas son complément.
no_cv: "À utiliser avec prudence : le coefficient de variation ne peut pas être estimé."
rounds_to_zero: Valeur non nulle, mais trop faible pour apparaître à cette précision.
not_assessed: Les règles de fiabilité ne s’appliquent pas à cette statistique.
bonferroni: >-
  L’intervalle est à {level} %, afin que ceux qui portent ce signe aient une confiance simultanée de {joint} %
  (Bonferroni).
standardized: "Standardisation directe selon {column}, avec les parts suivantes : {shares}."
intervals_by: "Méthode des intervalles : {method}."
method_for: "{method} ({statistics})"
comparisons_by: "Méthode des intervalles des comparaisons, que la méthode « {first} » ne couvre pas : {method}."
percent_of_category: Pour chaque modalité, la somme des pourcentages des groupes est égale à 100.
percent_of_table: La somme des pourcentages de tous les groupes et de toutes les modalités est égale à 100.
national_line: >-
  Le seuil de pauvreté est de {share} % de la valeur de référence ({quantile}) de l’ensemble de la population.
line_of_universe: >-
  Le seuil de pauvreté est de {share} % de la valeur de référence ({quantile}) dans ce groupe : {universe}.
line_within: "Il y a un seuil distinct pour chaque valeur de {columns}."
line_in_column: "Chaque enregistrement a son propre seuil de pauvreté ({column})."
gap_note: >-
  L’écart est la distance au seuil en proportion de celui-ci. Sa moyenne porte sur l’ensemble des personnes, avec 0
  pour celles qui ne sont pas pauvres.
groups_note: >-
  Le champ est classé selon {column} et divisé en {count} groupes de taille voisine. Les erreurs tiennent compte du
  fait que les limites sont estimées.
estimated_line: >-
  Le seuil de pauvreté est fixé à {share} % de la valeur de référence ({quantile} de l’ensemble du champ).
fixed_line: Le seuil de pauvreté est de {line}.
exposure: Les taux sont exprimés par unité de {column}.
margin_note: >-
  Une marge prédite est la prédiction moyenne du modèle si toute la population avait cette caractéristique.
ordinal_note: "Un rapport de cotes supérieur à 1 indique des niveaux plus élevés, dans l’ordre de {first} à {last}."
multinomial_note: "Chaque catégorie est comparée à {level}."
offset_note: "{name} est un terme de décalage, dont le coefficient est fixé à 1."
crossed_spline_note: >-
  La ligne propre d’une variable en interaction avec {name} correspond à la plus petite valeur de {name}.
spline_note: "{name} intervient sous forme de spline naturelle (degrés de liberté : {df})."
r_squared: "R² vaut {value}."
pseudo_r_squared: "Le pseudo-R² de Cox et Snell vaut {value}."
time_note: "Le délai jusqu’à l’événement est mesuré par {column}."
survival_note: >-
  La survie est l’estimation de Kaplan et Meier de la part qui n’a pas connu l’événement à cette valeur de {column}.
interpolated_note: Les quantiles sont interpolés entre les valeurs de l’échantillon.
margins_by_note: Les marges d’un groupe sont la moyenne du même modèle sur ce seul groupe.
model_of: "{statistic} de {outcome} sur {predictors}."
reference_of: La modalité de référence pour {column} est {value}.
compared_hazard: Lorsque des domaines sont comparés, il s’agit d’un rapport de rapports des risques instantanés.
compared_rate: >-
  Dans une comparaison de domaines, le rapport de taux est un quotient de rapports de taux ou, pour la constante, de
  taux.
compared_prevalence: >-
  Dans une comparaison de domaines, le rapport de prévalences est un quotient de rapports de prévalences ou, pour la
  constante, de prévalences.
compared_odds: >-
  Dans une comparaison de domaines, le rapport de cotes est un quotient de rapports de cotes ou, pour la constante,
  de cotes.
effective_se_note: "L’erreur type effective est la longueur de l’intervalle à 95 % divisée par 3.92."
moe_note: "La marge d’erreur correspond à un niveau de confiance de {level} %."
design_effect_note: >-
  L’effet de plan est la variance divisée par celle d’un échantillon aléatoire simple de même taille.
cv_note: Le CV (coefficient de variation) est l’erreur type en pourcentage de l’estimation.
rows_omitted: >-
  Ce tableau est trop long pour être imprimé en entier : {shown} de ses {rows} lignes sont présentées. Toutes
  figurent dans {file}.

# Figures
figure_intervals: "Les traits fins indiquent les intervalles de confiance à {level} %."
figure_bands: "Les bandes indiquent les intervalles de confiance à {level} %."
figure_bounds: >-
  La figure indique des bornes de confiance unilatérales à {level} %, l’autre extrémité restant ouverte.
figure_data: Les données figurent dans le tableau {number}.
log_scale: "{label} (échelle logarithmique)"
figure_alt: "{title} : estimations et leurs intervalles, de {least} ({least_label}) à {greatest} ({greatest_label})."
figure_not_printed: La figure est omise, car le PDF contient au plus {limit} graphiques.
woodruff: Woodruff
adjusted: Corrigé de l’asymétrie
wald: Wald

# A series
change: Évolution
changes: Évolutions par rapport à la période précédente
changes_at_lag: "Variations sur {count} périodes"
averages: "Moyennes sur {count} périodes"
average_changes: "Variations des moyennes sur {count} périodes"
trends: Tendance linéaire par période
average_note: Une moyenne est la moyenne simple des estimations de ses périodes.
trend_note: La tendance est la pente d’une droite ajustée aux périodes, et sa valeur p teste sa nullité.
change_between: "{earlier} à {later}"
change_ratio: Rapport à la période précédente
change_note: >-
  L’évolution est l’estimation de la période la plus récente moins celle de la précédente ; sa valeur p teste sa
  nullité.
change_ratio_note: >-
  L’évolution d’un rapport du modèle est le plus récent divisé par le précédent ; on teste son égalité à 1.
period: Période
period_span: "{first}–{last}"
period_size: "Observations : {records} ; degrés de liberté : {df}"
about_periods: Chaque période a son propre rapport, qui décrit son plan de sondage et sa pondération.
about_independent: >-
  Les échantillons des périodes sont supposés indépendants : la variance d’une évolution est la somme de leurs
  variances.
about_overlap: >-
  Les échantillons des périodes ont des unités primaires en commun. La variance d’une évolution tient compte de la
  corrélation qui en résulte.
about_changes: >-
  Chaque évolution a un intervalle et un test selon la méthode de son tableau. Elle n’est pas diffusée si l’une des
  deux estimations ne l’est pas. Il n’est pas tenu compte du nombre de tests.
index_release: Édition
index_title: Titre
index_files: Fichiers
index_all: Toutes les périodes
index_summary: Côte à côte, avec leurs évolutions
index_pending: À paraître
index_html: Page web

# Technical notes
technical_notes: Notes méthodologiques
design: Plan de sondage
about_design: >-
  Les estimations proviennent d’un échantillon et diffèrent donc de ce que donnerait un recensement. Les erreurs
  types et les intervalles mesurent cette erreur d’échantillonnage, compte tenu des poids, des strates et des unités
  primaires (UP). Ils ne mesurent pas les autres erreurs, comme la non-réponse ou les réponses inexactes.
records: Observations
zero_weight_records: Observations de poids nul
strata: Strates
psus: Unités primaires
later_units: Unités tirées au degré {stage}
df: Degrés de liberté
certainty_strata: Strates exhaustives
replicates: Poids de réplication
weight_range: Étendue des poids
range: "{least} à {greatest}"
imputed: >-
  Les estimations qui utilisent des valeurs imputées ou plausibles sont la moyenne de {count} imputations ; leurs
  erreurs types et leurs intervalles intègrent les écarts entre celles-ci (règles de Rubin).
own_weight: "Pondération : {weight}."
with_replacement: >-
  Les UP sont considérées comme tirées avec remise : il n’y a donc pas de correction pour population finie.
finite_population: Les variances comportent une correction pour population finie.
unequal_probabilities: >-
  Les UP ont été tirées à probabilités inégales, sans remise. Les variances suivent l’approximation de Brewer.
stages: L’échantillon a été tiré à {count} degrés, et les variances tiennent compte de l’erreur de chacun.
later_stage: >-
  Dans certaines strates, toutes les UP ont été retenues, mais les poids montrent que leur population n’a pas été
  entièrement observée. Les erreurs types omettent l’erreur qui en résulte : les estimations signalées par une note
  sont moins précises qu’elles ne le paraissent.
process_differences: >-
  Les différences omettent la correction, car elles portent sur le processus qui engendre la population (tableaux :
  {tables}).
lonely_certainty: Les strates à une seule UP ({strata}) ne contribuent pas à la variance.
lonely_adjust: Dans les strates à une seule UP ({strata}), celle-ci est comparée à la moyenne de toutes les strates.
lonely_average: Les strates à une seule UP ({strata}) reçoivent la variance moyenne des autres strates.
lonely_collapse: Les strates à une seule UP ({strata}) sont regroupées avec d’autres, y compris pour la variance.
replicates_built: >-
  Les variances proviennent d’un jackknife qui retire une UP à la fois et répète la pondération et l’estimation.
replicates_resampled: >-
  Les variances proviennent de poids de réplication ({type}) construits à partir des strates et des UP. Chaque
  réplique répète la pondération et l’estimation.
replicates_zones: >-
  Les variances proviennent d’un jackknife qui retire à chaque fois une moitié de l’une des zones des données.
replicates_sdr: différences successives
replicates_brr: répliques répétées équilibrées
replicates_fay: répliques répétées équilibrées de Fay
replicates_jk1: jackknife
replicates_jk2: jackknife par paires
replicates_jkn: jackknife stratifié
replicates_bootstrap: bootstrap
replicates_read: Les variances proviennent des poids de réplication fournis avec les données ({type}).
calibration: Calage
calibration_solved: >-
  Les poids ont été calés sur des totaux connus ({columns}), par {method}. Le calage les a multipliés par des
  facteurs allant de {least} à {greatest}. Le plus grand écart relatif à un total est {gap}.
calibration_solved_earlier: >-
  Les poids ont été calés sur des totaux connus ({columns}), par {method}. Le calage les a multipliés par des
  facteurs allant de {least} à {greatest}.
adjustment_linear: la méthode linéaire (par régression)
adjustment_exp: la méthode du raking ratio
adjustment_1+exp: un modèle logistique de réponse, qui ne peut qu’augmenter les poids
adjustment_logit: la méthode logit, qui borne chaque ajustement
adjustment_ratio: la méthode du ratio
calibration_fixed: "Ces enregistrements ont gardé leur poids : {rows}."
calibration_missed: "Après les étapes suivantes, les poids finaux s’écartent de ces totaux d’au plus {gap} %."
calibration_respondents: Les unités non répondantes ({count} au total) ont un poids nul.
calibration_response: >-
  Les poids des répondants ont été redressés pour représenter tout l’échantillon, par des facteurs allant de {least}
  à {greatest}.
calibration_response_by: Le redressement a été fait selon {columns}, par {method}.
calibration_trimmed: >-
  Les poids ont été bornés entre {least} et {greatest} (poids tronqués : {count}). Les autres ont été ajustés pour
  conserver leur somme.
calibration_within: Cette étape a été menée séparément pour chaque valeur de la variable {column}.
calibration_household: Les membres d’un ménage ont le même poids.
calibration_given: Les poids étaient déjà calés sur {columns}, par {method}. Les erreurs types en tiennent compte.
under: inférieur à {number}
collapsing: Strates regroupées
about_collapsing: >-
  Il faut trois UP pour mesurer l’asymétrie ; les strates plus petites ont donc été réunies en groupes. Ces groupes
  sont les mêmes dans tous les tableaux.
collapsing_keeps_se: Ils ne modifient aucune erreur type.
more: "{shown} et {count} de plus"
methods: Intervalles de confiance
about_intervals: >-
  L’intervalle usuel (de Wald) s’étend également de part et d’autre de l’estimation. Pour une caractéristique rare,
  un petit groupe ou une variable asymétrique, il manque trop souvent la vraie valeur d’un même côté.
about_wald_comparison: >-
  L’intervalle de Wald présenté pour comparaison utilise le t de Student, avec les degrés de liberté du plan.
moment_design: "L’asymétrie a été estimée à partir des totaux des UP dans les strates (tableaux : {tables})."
moment_simple: >-
  L’asymétrie a été estimée par l’approximation simple de Kott, qui utilise les poids, mais ni les strates ni les UP
  (tableaux : {tables}).
moment_jackknife: "L’asymétrie a été estimée à partir des répliques du jackknife (tableaux : {tables})."
about_extremes: >-
  Pour une proportion exactement égale à 0 ou à 1, toutes les méthodes, sauf Steady et celles de Wald, donnent
  l’intervalle de Korn et Graubard.
about_quantiles: >-
  Les quantiles ont l’intervalle de Woodruff : un intervalle pour la part inférieure ou égale au quantile, reporté
  sur l’échelle de la variable. Il n’est pas corrigé de l’asymétrie.
name_kott-liu-t: Kott–Liu avec t de Student, corrigé de l’asymétrie
name_kott-liu: Kott–Liu, corrigé de l’asymétrie
name_kott-liu-shift: Wald, décalé selon l’asymétrie
name_wald: Wald
name_wald-t: Wald avec t de Student
name_korn-graubard: Korn–Graubard
name_logit: Logit
name_wilson: Wilson
name_godambe: Godambe
name_godambe-lagrange: Godambe pour échantillons non proportionnels
name_godambe-common: Godambe pour une valeur commune
name_godambe-bootstrap: Godambe avec bootstrap
name_casady: Casady–Dorfman–Wang
name_casady-unweighted: Casady–Dorfman–Wang, non pondéré
name_casady-under: Casady–Dorfman–Wang, variance basse
name_casady-over: Casady–Dorfman–Wang, variance haute
name_casady-bayes: Casady–Dorfman–Wang, bayésien
name_adaptive: Adaptatif, corrigé de l’asymétrie
name_steady: Steady, corrigé de l’asymétrie
method_kott-liu-t: >-
  Intervalle de Kott et Liu, décalé vers la longue queue de la distribution de l’estimation, avec le t de Student et
  les degrés de liberté de Satterthwaite au lieu du quantile normal. Cette combinaison est propre à skewci.
method_kott-liu: >-
  Intervalle de Kott et Liu, décalé vers la longue queue de la distribution de l’estimation et légèrement élargi,
  avec le quantile normal.
method_kott-liu-shift: >-
  Intervalle de Wald, décalé vers la longue queue par la correction de Kott, sans changer de longueur.
method_wald: L’estimation plus ou moins le quantile normal multiplié par l’erreur type.
method_wald-t: >-
  L’estimation plus ou moins le t de Student, avec les degrés de liberté du plan, multiplié par l’erreur type.
method_korn-graubard: >-
  Intervalle de Korn et Graubard pour une proportion : l’intervalle binomial exact, avec une taille d’échantillon
  réduite pour tenir compte du plan.
method_logit: Intervalle de Wald pour le logit, ramené à une proportion.
method_wilson: >-
  Intervalle du score de Wilson pour une proportion, avec une taille d’échantillon qui tient compte du plan.
method_godambe: >-
  Intervalle de Godambe pour un échantillon stratifié : toutes les valeurs que les données ne contredisent pas, la
  variance étant calculée en chacune d’elles plutôt qu’en l’estimation.
method_godambe-lagrange: >-
  Intervalle de Godambe, dans sa forme pour les échantillons loin d’être proportionnels aux strates.
method_godambe-common: >-
  Intervalle de Godambe, sous l’hypothèse que la vraie valeur est la même dans toutes les strates.
method_godambe-bootstrap: Intervalle de Godambe, avec la variance d’un bootstrap stratifié à graine fixe.
method_casady: >-
  Intervalle de Casady, Dorfman et Wang pour petits domaines : t de Student, avec des degrés de liberté qui
  pondèrent chaque strate par sa part dans la variance du domaine.
method_casady-unweighted: >-
  Intervalle de Casady, Dorfman et Wang, avec des degrés de liberté qui comptent les UP du domaine dans chaque
  strate.
method_casady-under: >-
  Intervalle de Casady, Dorfman et Wang, avec une variance plutôt sous-estimée dans les strates où le domaine n’a
  qu’une UP.
method_casady-over: >-
  Intervalle de Casady, Dorfman et Wang, avec une variance plutôt surestimée dans les strates où le domaine n’a
  qu’une UP.
method_casady-bayes: >-
  Intervalle de Casady, Dorfman et Wang pour une seule strate, avec une variance qui s’appuie sur une loi a priori.
method_adaptive: >-
  Méthode expérimentale de skewci. Elle étire davantage l’intervalle de Kott et Liu vers la longue queue des
  données, utilise des bornes bêta pour les proportions et construit l’intervalle d’une différence à partir de ceux
  de ses deux termes.
method_steady: >-
  Intervalle propre à skewci. Il tire ses degrés de liberté des poids, s’étend davantage vers la longue queue des
  données, tient compte des cas qu’un échantillon peut manquer et construit l’intervalle d’une différence à partir
  de ceux de ses termes.
confidentiality: Confidentialité
about_confidentiality: >-
  Une estimation n’est pas diffusée si elle compte trop peu de contributeurs, ou si quelques-uns en représentent une
  trop grande part. D’autres estimations sont masquées pour qu’elle ne puisse pas être déduite du reste. Les tableaux
  ne distinguent pas les deux cas.
reliability: Fiabilité
about_reliability: >-
  Une différence n’est pas diffusée si l’une de ses estimations ne l’est pas ; sa propre précision n’est évaluée que
  par une règle ci-dessus qui mentionne les différences. La non-diffusion tient à la précision ; elle ne relève pas
  du secret statistique.
reliability_nchs: >-
  Les proportions, les effectifs et les taux suivent les normes de présentation du Centre national des statistiques
  de santé des États-Unis (NCHS). Une proportion n’est pas diffusée si sa taille d’échantillon ou sa taille
  effective est inférieure à 30, ou si la longueur de son intervalle de Korn–Graubard à 95 % atteint 30 points, ou
  dépasse à la fois 5 points et 130 % de la proportion. Elle est signalée pour examen si elle vaut 0 ou 1, ou a
  moins de 8 degrés de liberté. Un effectif ou un taux n’est pas diffusé s’il repose sur moins de 10 cas, si sa
  taille effective est inférieure à 10, ou si la longueur de son intervalle à 95 %, calculé sur l’échelle
  logarithmique, dépasse 160 % de sa valeur. Il est signalé pour examen s’il a moins de 8 degrés de liberté. Une
  estimation sans erreur d’échantillonnage est toujours présentée. Les autres statistiques ne sont pas évaluées.
reliability_cv: >-
  Une estimation est à utiliser avec prudence si son erreur type dépasse 16.6 % de sa valeur, et n’est pas diffusée
  au-delà de 33.3 %. Les coefficients de régression ne sont pas évalués.
reliability_sample-size: >-
  Une estimation est à utiliser avec prudence si elle repose sur moins de 50 observations, et n’est pas diffusée en
  deçà de 20. Le coefficient d’une modalité repose sur les observations de cette modalité.

# A reliability rule in words
rule_suppress: "Une estimation n’est pas diffusée dans le cas suivant : {when} ({statistics})."
rule_marked: "Une estimation est signalée dans le cas suivant : {when} ({statistics})."
rule_covers: "s’applique à : {statistics}"
rule_covers_all: toutes les statistiques
rule_is: "{name} vaut {value}"
rule_is_not: "{name} ne vaut pas {value}"
rule_at_least: "{name} vaut au moins {value}"
rule_at_most: "{name} ne dépasse pas {value}"
rule_over: "{name} dépasse {value}"
rule_under: "{name} n’atteint pas {value}"
rule_known: "{name} est calculable"
rule_missing: "{name} n’est pas calculable"
rule_not: il est faux que ({condition})
rule_exact: elle est sans erreur d’échantillonnage
rule_not_exact: elle comporte une erreur d’échantillonnage
measure_n: la taille de l’échantillon
measure_effective_n: la taille effective de l’échantillon
measure_df: le nombre de degrés de liberté
measure_estimate: sa valeur
measure_se: l’erreur type
measure_cv: le coefficient de variation
measure_skewness: l’asymétrie
measure_width: "la longueur de l’intervalle à 95 %"
measure_relative_width: "la longueur de l’intervalle à 95 % rapportée à l’estimation"
measure_complement_relative_width: "la longueur de l’intervalle à 95 % rapportée au complément de l’estimation"
measure_cases: le nombre de cas dans l’échantillon
measure_exact: l’indicateur d’absence d’erreur d’échantillonnage

# Footnotes for some flags
footnote_absent_value: le champ du tableau comprend une modalité absente des données
footnote_own_group: >-
  ces estimations ne sont pas standardisées, car chacune porte sur un seul groupe de la population type
footnote_light_cases: >-
  les cas observés sont rares ou ont de faibles poids, et l’intervalle tient compte de cas de poids plus élevé qui auraient été
  manqués
footnote_thin_tail: >-
  l’échantillon reflète peu la queue de distribution dont dépend cette mesure : l’intervalle peut être trop court
footnote_alphabetical_trend: la tendance prend les groupes dans l’ordre alphabétique de leurs noms dans les données
footnote_collinear: "pas d’estimation : certains termes du modèle sont colinéaires"
footnote_separation: "pas d’estimation : certains termes du modèle prédisent parfaitement le résultat"
footnote_no_convergence: "pas d’estimation : l’ajustement du modèle n’a pas convergé"
footnote_aliased: >-
  pas d’estimation : certains termes du modèle sont colinéaires dans ce domaine, comme lorsqu’un prédicteur est
  constant
footnote_empty_category: >-
  pas d’estimation : une modalité est sans observation, si bien que certains termes du modèle sont indiscernables

# The flags
flag_no_data: aucune donnée
flag_no_data_to_compare: aucune donnée ou aucune estimation dans un domaine comparé
flag_empty_imputation: "pas d’estimation : le domaine est vide dans certaines imputations"
flag_zero_denominator: le dénominateur est nul
flag_tied_quantile: "un quantile comparé se situe parmi de nombreux ex æquo : l’intervalle peut être trop court"
flag_ratio_to_zero: "pas de rapport : l’estimation au dénominateur est nulle"
flag_ratio_not_positive: "pas de rapport : il serait nul ou négatif, et n’aurait pas de logarithme"
flag_ratio_of_uncertain_sign: "pas d’intervalle : une estimation comparée pourrait être nulle ou de signe opposé"
flag_undefined: la statistique n’est pas définie pour ces observations
flag_not_of_its_form: l’estimation sort de l’étendue déclarée, les bornes n’y sont donc pas limitées
flag_condition_in_one_psu: "un groupe de la formule se trouve dans une seule UPE : l’intervalle peut être trop court"
flag_unequal_group: >-
  des valeurs égales ou des poids élevés rendent ce groupe de quantiles bien plus grand ou plus petit que sa part
flag_no_events: "pas d’estimation : aucun enregistrement du domaine n’a connu l’événement"
flag_empty_level: "pas d’estimation : aucun enregistrement du domaine n’a le niveau {level} du résultat"
flag_few_at_risk: "peu d’unités de l’échantillon ont été suivies aussi longtemps : l’intervalle peut être trop court"
flag_past_follow_up: "pas d’estimation : personne dans le domaine n’a été suivi aussi longtemps"
flag_no_spread: >-
  pas d’estimation : un écart-type exige deux observations et des poids donnant une variance positive ou nulle
flag_total_not_positive: "pas d’estimation : le total de la variable est nul ou négatif"
flag_no_share_ratio: "pas d’estimation : le total du cinquième inférieur ou supérieur est nul ou négatif"
flag_line_not_positive: "pas d’estimation : le seuil de pauvreté estimé est nul ou négatif"
flag_margin_not_positive: "pas d’estimation : un rapport de marges exige que les deux soient strictement positives"
flag_negative_incomes: "le domaine comporte des valeurs négatives : la mesure peut sortir de ses limites habituelles"
flag_heaped: >-
  une accumulation de valeurs égales fait varier l’estimation par sauts : l’intervalle peut manquer la vraie valeur
  plus souvent qu’annoncé
flag_linearized_replicates: "le jackknife est trop fin pour un quantile : ses répliques sont donc linéarisées"
flag_by_definition: "valeur exacte : le domaine constitue toute la base du pourcentage"
flag_empty_standard_group: aucune donnée dans un groupe de la population type
flag_no_degrees_of_freedom: "pas d’intervalle : aucune strate n’a deux UP dans le domaine"
flag_no_variance: "pas d’intervalle : la variance estimée est nulle"
flag_empty_replicate: "pas d’intervalle : dans une réplique, le domaine est vide ou son estimation n’est pas définie"
flag_empty_in_a_replicate: dans une réplique, le domaine est vide
flag_category_in_one_psu: "une modalité de ce terme se trouve dans une seule UP : l’intervalle peut être trop court"
flag_uncorrected_third_moment: >-
  le moment d’ordre trois n’intègre pas la correction pour population finie des répliques
flag_exact: "valeur exacte : recensement ou total de calage"
flag_whole_strata: "valeur exacte : le plan fixe l’effectif de strates entières"
flag_take_all: >-
  valeur exacte si le domaine se situe entièrement dans des strates exhaustives, comme toutes ses observations
flag_later_stage: >-
  des poids supérieurs à 1 dans des strates exhaustives révèlent un degré de tirage ultérieur, ou une non-réponse,
  dont l’erreur n’est pas comptée : la vraie erreur type est plus grande
flag_zero_or_one: la proportion vaut 0 ou 1
flag_both_zero_or_one: les deux proportions comparées valent 0 ou 1
flag_no_sampled_cases: >-
  l’échantillon ne contient aucun cas, ou ne contient que des cas : les bornes tiennent compte de ce qu’il a manqué
flag_borrowed_case_size: >-
  les observations ne comportent aucun cas : la borne attribue à un cas la taille moyenne de tout l’échantillon
flag_cases_cancel: "les rares cas donnent par hasard une variance nulle : les bornes utilisent la variance attendue"
flag_largest_value: le quantile est la plus grande valeur du domaine
flag_out_of_range: des poids négatifs placent l’estimation hors de ses valeurs possibles
flag_high_skewness: >-
  asymétrie de 1 ou plus en valeur absolue : l’intervalle peut manquer la vraie valeur plus souvent qu’annoncé
flag_estimate_left_out: >-
  l’intervalle ne contient pas sa propre estimation : la méthode ne convient pas à cet échantillon
flag_tied_bounds: >-
  le quantile se situe parmi des ex æquo : son intervalle est de longueur nulle, quelle que soit son erreur type
flag_unbounded: l’intervalle n’est pas borné
flag_sample_extreme: une borne est la plus petite ou la plus grande valeur de l’échantillon
flag_not_for_comparisons: "pas d’intervalle : la méthode ne couvre ni les différences ni les contrastes"
flag_method_undefined: "pas d’intervalle : la méthode n’est pas définie pour cet échantillon"
flag_side_without_variance: >-
  un domaine comparé n’a pas d’estimation de variance propre : l’intervalle peut être trop court
flag_too_few_scores: >-
  pas de test : une tendance exige deux groupes aux scores différents, et une tendance quadratique trois
flag_nothing_to_test: "pas de test : moins de deux domaines, ou modalités de la variable, ont des données"
flag_test_lacks_estimate: "pas de test : une case testée n’a pas d’estimation"
flag_test_lacks_degrees_of_freedom: "pas de test : aucune strate n’a deux UP parmi les observations utilisées"
flag_test_lacks_variance: "pas de test : dans une réplique, un domaine est vide ou son estimation n’est pas définie"
flag_too_many_terms: "pas de test : il a plus de termes que le plan n’a de degrés de liberté"
flag_singular_covariance: "pas de test : la matrice de covariance des estimations testées est singulière"
flag_negative_cell: "pas de test : des poids négatifs donnent à une case une part négative"
flag_too_many_empty_cells: "pas de test : trop de cases du tableau croisé sont vides"
flag_empty_cell: "une case du tableau croisé est vide : la valeur p est approximative"
flag_tested_without_variance: "une estimation testée n’a pas de variance propre : la valeur p peut être trop faible"
flag_stored_text: "{text}"

cover: Présentation
notes: Notes
sheet: Feuille
description: Description
note_marker: "note {number}"
one_table: Cette feuille contient un tableau.
about_markers: "La feuille {sheet} explique les notes numérotées. Dans une colonne de notes, une cellule est vide si aucune note ne s’applique."
not_applicable: Sans objet.
