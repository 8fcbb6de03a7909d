# German, model-translated from ../words.yaml. A flag that has a `footnote_` key needs only that one.
# Write a decimal point: the report puts its own mark in.

# The page
contents: Inhalt
table: Tabelle {number}
figure: Abbildung {number}
continued: Fortsetzung
page: Seite
of: von
universe: "Grundgesamtheit: {universe}"
source: "Quelle: {source}"
labelled: "{name}: {value}"
and: und
or: oder
to: bis
"yes": Ja
"no": Nein
percentage: "{number} %"
points: "{number} Prozentpunkte"

# A universe in words
where_is: "{name}: {value}"
where_is_not: "{name} außer {value}"
where_at_least: "{name} {value} oder mehr"
where_at_most: "{name} {value} oder weniger"
where_over: "{name} über {value}"
where_under: "{name} unter {value}"
where_known: "{name} bekannt"
where_missing: "{name} unbekannt"
where_not: nicht ({condition})
value_abs: "{value} dem Betrag nach"
value_floor: "{value} abgerundet"
value_round: "{value} gerundet auf {step}"
value_coalesce: "{value}, ersatzweise {other}"
value_ifelse: "{value}, falls {condition}, sonst {other}"
own_universe: "Grundgesamtheit für {part}: {universe}."

# Titles and rows
title_by: "{subject} nach {columns}"
title_of: "{statistic} von {subject}"
title_with: "{statistic} mit {subject}"
title_each_value: "{statistic} je Kategorie von {subject}"
title_model: "{statistic} für {outcome}"
code_of: "{variable} = {category}"
category_of: "{variable} ({category})"
ratio_of: "{numerator} je {denominator}"
median: Median
percentile: "{percent}. Perzentil"
groups_4: Quartil
groups_5: Quintil
groups_10: Dezil
groups_any: Quantil
group_lowest: "{number} (unterstes)"
group_highest: "{number} (oberstes)"
intercept: Konstante
all: Insgesamt
all_across: Insgesamt
reference: Referenz
missing: Ohne Angabe
characteristic: Merkmal
term: Term
comparison: Vergleich
minus: "{first} minus {second}"
versus: "{first} gegenüber {second}"
divided_by: "{first} geteilt durch {second}"
differences: Differenzen
ratios: Verhältnisse
contrasts: Kontraste
margins: Prädiktive Randmittel
margin-differences: Differenzen der prädiktiven Randmittel
margin-ratios: Verhältnisse der prädiktiven Randmittel
margin-contrasts: Kontraste der prädiktiven Randmittel

# Column headings and units
n: Stichprobenumfang
size: "(n = {n})"
cases: Fälle in der Stichprobe
crude: Rohwert
adjusted_for: Standardisiert nach {column}
model_unadjusted: Nicht adjustiert
model_adjusted: Adjustiert
model_number: Modell {number}
part_number: Teil {number}
estimate: Schätzwert
percent: Prozentanteil
proportion: Anteil
rate: Rate
indicator: Indikator
part: Kennzahl
category: Kategorie
metric: Maß
total: Summe
mean: Mittelwert
ratio: Verhältnis
count: Anzahl
sd: Standardabweichung
geometric-mean: Geometrisches Mittel
gini: Gini-Koeffizient
poverty-rate: Armutsgefährdungsquote
poverty-gap: Armutslücke
squared_gap: Quadrierte Armutslücke
gap_to_power: "Armutslücke hoch {power}"
expression: Schätzwert
share-ratio: S80/S20-Verhältnis
poisson: Poisson-Regression
quantile: Perzentile
linear: Lineare Regression
probit: Probit-Regression
cloglog: Komplementäre Log-Log-Regression
ordinal: Ordinale logistische Regression
multinomial: Multinomiale logistische Regression
cox: Cox-Regression
survival: Überlebensrate
logistic: Logistische Regression
coefficient: Koeffizient
prediction: Vorhersagewert
difference: Differenz
odds_ratio: Odds Ratio
hazard_ratio: Hazard Ratio
threshold: "Schwelle über {level}"
without_event: "Ohne das Ereignis „{name}“"
at_time: "{name}: {time}"
spline_of: "{name} (Spline)"
spline_cell: Kurve
curve_against: "{measure}, gegenüber {name} = {value}"
rate_ratio: Ratenverhältnis
prevalence_ratio: Prävalenzratio
percent_change: Veränderung in Prozent
se: Standardfehler
moe: Fehlerspanne
design_effect: Designeffekt
p_value: p-Wert
cv: VK (%)
effective_se: Effektiver Standardfehler
interval: "Konfidenzintervall ({level} %)"
wald_interval: "Wald-Intervall ({level} %)"
lower: Untergrenze
upper: Obergrenze
lower_bound: "Untere Konfidenzgrenze ({level} %)"
upper_bound: "Obere Konfidenzgrenze ({level} %)"
wald_lower_bound: Untere {level}-%-Wald-Grenze
wald_upper_bound: Obere {level}-%-Wald-Grenze
note: Anmerkung
per: Je {count}
percentage_points: Prozentpunkte
thousands: In Tausend
millions: In Millionen
billions: In Milliarden

# The heading of a `cell`
sd: Standardabweichung
q1: Erstes Quartil
q3: Drittes Quartil
weighted_n: Gewichtete Anzahl
deft: DEFT
smd: Standardisierte Differenz
short_sd: SD
short_q1: Q1
short_q3: Q3
short_weighted_n: gewichtetes n
short_deft: DEFT
deft_note: DEFT ist der Standardfehler, geteilt durch den einer einfachen Zufallsstichprobe gleichen Umfangs.
short_n: n
short_cases: Fälle
count_and_percent: "n (%)"
short_se: SF
short_moe: Fehlerspanne
short_cv: VK
short_effective_se: effektiver SF
short_design_effect: Designeffekt
short_interval: "{level}-%-KI"
short_wald: "{level}-%-Wald-KI"
short_lower: untere {level}-%-Grenze
short_upper: obere {level}-%-Grenze
short_p_value: p-Wert
interval_note: "KI: Konfidenzintervall."
se_note: "SF: Standardfehler."
cases_note: Die Fallzahlen sind ungewichtet, die übrigen Zahlen gewichtet.
size_note: n ist die ungewichtete Zahl der Beobachtungen.
total_includes: Insgesamt einschließlich der Beobachtungen ohne Angabe zu {columns}.

# Tests
differs: Signifikanter Unterschied zu {group} (p < {alpha}).
adjusted_bonferroni: >-
  Die p-Werte und Intervalle der Vergleiche sind nach Bonferroni für deren Anzahl korrigiert. Die Intervalle haben
  daher ein höheres Niveau und gelten gemeinsam zu {level} %.
adjusted_holm: >-
  Die p-Werte der Vergleiche sind nach Holm für deren Anzahl korrigiert. Jedes Intervall hat das höhere Niveau, das
  seinem Test entspricht.
compared_within: Verglichen werden jeweils Gruppen, die in den übrigen Merkmalen gleich sind.
suppressed_not_compared: Ein gesperrter Schätzwert wird mit keinem anderen verglichen.
test_of_values: >-
  Der p-Wert eines kategorialen Merkmals stammt aus dem Unabhängigkeitstest nach Rao und Scott mit Korrektur zweiter
  Ordnung.
test_association: >-
  Der p-Wert eines metrischen Merkmals oder eines standardisierten Schätzwerts stammt aus einem adjustierten
  Wald-Test auf Gleichheit der Gruppen.
test_terms: >-
  Der p-Wert eines Merkmals stammt aus einem adjustierten Wald-Test der Hypothese, dass alle seine Koeffizienten 0
  sind.
test_quadratic: Ein quadratischer Trend wird mit einem Wald-Test des zweiten orthogonalen Polynoms geprüft.
test_joint: >-
  Mehrere Variablen werden gemeinsam mit einem korrigierten Wald-Test darauf geprüft, ob alle ihre Koeffizienten 0
  sind.
test_trend: Ein linearer Trend wird mit einem Wald-Test der Steigung geprüft.
test_may_differ: Ein solcher Test verwendet nicht die Methode der Intervalle und kann ihnen daher widersprechen.
result_association: "{subject}, Unterschiede nach {columns}: {result}."
result_terms: "Alle Koeffizienten von {columns}: {result}."
result_quadratic: "{subject}, quadratischer Trend nach {columns}: {result}."
result_trend: "{subject}, linearer Trend nach {columns}: {result}."
test_withheld: nicht ausgewiesen, da ein Schätzwert gesperrt ist
test_undefined: der Test ist nicht berechenbar

# Cells and footnotes
cut: Eine Grenze ist beim kleinsten oder größten möglichen Wert gekappt.
long_df: >-
  Das Intervall ist viel breiter als das nach Wald, weil sein Standardfehler auf wenigen Auswahleinheiten beruht.
long_cases: >-
  Das Intervall ist viel breiter als das nach Wald, weil es wenige Fälle gibt und eine Stichprobe manche verfehlen
  kann.
long_skewness: >-
  Das Intervall ist viel breiter als das nach Wald, weil wenige große Werte die Verteilung des Schätzwerts schief
  machen.
long_sides: >-
  Das Intervall ist viel breiter als das nach Wald, weil es die Unsicherheit jeder verglichenen Gruppe
  berücksichtigt.
long_small: >-
  Das Intervall ist viel breiter als das nach Wald, weil wenige Beobachtungen den Großteil des Gewichts tragen.
at_limit: >-
  Ein Verhältnis, das zum Lesen zu groß oder zu klein ist, wird als Schranke angegeben. Ursache ist meist eine
  Kategorie fast ohne Fälle oder die Einheit eines metrischen Merkmals.
missing_note: >-
  „Ohne Angabe“ ist die ungewichtete Zahl der Beobachtungen ohne Antwort; sie gehen nicht in die Schätzwerte ein.
some_not_assessed: "Die Zuverlässigkeitsregeln gelten nicht für: {statistics}."
no_data: keine Daten
no_data_note: Keine Datensätze in der Stichprobe.
not_available: Wert nicht verfügbar oder Aussage nicht sinnvoll.
confidential: Wert aus Gründen der statistischen Geheimhaltung gesperrt.
suppressed: "Gesperrt: Der Schätzwert oder ein Wert, aus dem er berechnet wird, ist nicht sicher genug."
caution: Aussagewert eingeschränkt, da der Schätzwert statistisch relativ unsicher ist.
review: Der Schätzwert ist vor seiner Verwendung statistisch zu prüfen.
inherited: Berechnet aus einem Schätzwert, der eingeschränkt aussagekräftig oder zu prüfen ist.
complement_unreliable: Der Schätzwert ist sicher genug, sein Gegenanteil jedoch nicht.
no_cv: Aussagewert eingeschränkt, da sich der Variationskoeffizient nicht schätzen lässt.
rounds_to_zero: Nicht null, aber zu klein für die dargestellte Genauigkeit.
not_assessed: Die Zuverlässigkeitsregeln gelten nicht für diese Kennzahl.
bonferroni: >-
  Das Intervall hat das Niveau {level} %, damit die so gekennzeichneten gemeinsam zu {joint} % gelten (Bonferroni).
standardized: "Direkt standardisiert nach {column}, mit diesen Anteilen: {shares}."
intervals_by: "Intervallmethode: {method}."
method_for: "{method} ({statistics})"
comparisons_by: "Intervallmethode für Vergleiche, die „{first}“ nicht abdeckt: {method}."
percent_of_category: Die Prozentwerte jeder Kategorie ergeben über die Gruppen hinweg 100.
percent_of_table: Die Prozentwerte ergeben über alle Gruppen und Kategorien zusammen 100.
national_line: "Die Armutsschwelle beträgt {share} % des Bezugswerts ({quantile}) der gesamten Bevölkerung."
line_of_universe: "Die Armutsschwelle beträgt {share} % des Bezugswerts ({quantile}) in dieser Gruppe: {universe}."
line_within: "Für jede Ausprägung von {columns} gilt eine eigene Schwelle."
line_in_column: "Jeder Datensatz hat seine eigene Armutsschwelle ({column})."
gap_note: >-
  Die Lücke ist der Abstand zur Schwelle als Anteil an dieser. Sie wird über alle gemittelt, mit 0 für die nicht
  Armen.
groups_note: >-
  Die Grundgesamtheit wird nach {column} geordnet und in {count} etwa gleich große Gruppen geteilt. Die Fehler
  berücksichtigen, dass die Grenzen geschätzt sind.
estimated_line: >-
  Die Armutsgefährdungsschwelle liegt bei {share} % des Bezugswerts ({quantile} der ganzen Grundgesamtheit).
fixed_line: Die Armutsgefährdungsschwelle liegt bei {line}.
exposure: Die Raten gelten je Einheit von {column}.
margin_note: Ein prädiktives Randmittel ist die mittlere Vorhersage des Modells, wenn alle diese Ausprägung hätten.
ordinal_note: "Ein Odds Ratio über 1 bedeutet höhere Stufen, in der Reihenfolge von {first} bis {last}."
multinomial_note: "Jede Kategorie wird mit {level} verglichen."
offset_note: "{name} ist ein Offset, dessen Koeffizient auf 1 festgelegt ist."
crossed_spline_note: >-
  Die eigene Zeile einer Variablen, die mit {name} interagiert, gilt für den kleinsten Wert von {name}.
spline_note: "{name} geht als natürlicher Spline ein (Freiheitsgrade: {df})."
r_squared: "R² beträgt {value}."
pseudo_r_squared: "Das Pseudo-R² nach Cox und Snell beträgt {value}."
time_note: "Die Zeit bis zum Ereignis wird durch {column} gemessen."
survival_note: >-
  Die Überlebensrate ist der Kaplan-Meier-Schätzwert des Anteils, bei dem das Ereignis bis zu diesem Wert von {column}
  nicht eingetreten ist.
interpolated_note: Die Quantile werden zwischen den Werten der Stichprobe interpoliert.
margins_by_note: Die Randmittel einer Gruppe mitteln dasselbe Modell nur über diese Gruppe.
model_of: "{statistic} von {outcome} auf {predictors}."
reference_of: Die Referenzkategorie von {column} ist {value}.
compared_hazard: Beim Vergleich von Teilgesamtheiten ist das Hazard Ratio ein Verhältnis von Hazard Ratios.
compared_rate: >-
  Beim Vergleich von Teilgesamtheiten ist das Ratenverhältnis ein Quotient von Ratenverhältnissen, bei der Konstante
  einer von Raten.
compared_prevalence: >-
  Beim Vergleich von Teilgesamtheiten ist die Prävalenzratio ein Quotient von Prävalenzratios, bei der Konstante
  einer von Prävalenzen.
compared_odds: >-
  Beim Vergleich von Teilgesamtheiten ist das Odds Ratio ein Quotient von Odds Ratios, bei der Konstante einer von
  Odds.
effective_se_note: Der effektive Standardfehler ist die Breite des 95-%-Intervalls geteilt durch 3.92.
moe_note: "Die Fehlerspanne gilt für ein Konfidenzniveau von {level} %."
design_effect_note: >-
  Der Designeffekt ist die Varianz geteilt durch die einer einfachen Zufallsstichprobe gleichen Umfangs.
cv_note: Der VK (Variationskoeffizient) ist der Standardfehler in Prozent des Schätzwerts.
rows_omitted: >-
  Diese Tabelle ist zu lang für den vollständigen Abdruck: Gezeigt werden {shown} ihrer {rows} Zeilen. Alle stehen
  in {file}.

# Figures
figure_intervals: Die dünnen Linien zeigen {level}-%-Konfidenzintervalle.
figure_bands: Die Bänder zeigen {level}-%-Konfidenzintervalle.
figure_bounds: Die Abbildung zeigt einseitige {level}-%-Konfidenzgrenzen; das andere Ende ist offen.
figure_data: Die Daten stehen in Tabelle {number}.
log_scale: "{label} (logarithmische Skala)"
figure_alt: >-
  {title}: Schätzwerte mit ihren Intervallen, von {least} ({least_label}) bis {greatest} ({greatest_label}).
figure_not_printed: Die Abbildung entfällt, da das PDF höchstens {limit} Diagramme enthält.
woodruff: Woodruff
adjusted: Schiefekorrigiert
wald: Wald

# A series
change: Veränderung
changes: Veränderungen gegenüber dem vorherigen Zeitraum
changes_at_lag: "Veränderungen gegenüber {count} Perioden zuvor"
averages: "Durchschnitte über {count} Perioden"
average_changes: "Veränderungen der Durchschnitte über {count} Perioden"
trends: Linearer Trend je Periode
average_note: Ein Durchschnitt ist das einfache Mittel der Schätzwerte seiner Perioden.
trend_note: Der Trend ist die Steigung einer Geraden durch die Perioden, und sein p-Wert prüft, ob sie 0 ist.
change_between: "{earlier} bis {later}"
change_ratio: Verhältnis zum früheren Zeitraum
change_note: >-
  Die Veränderung ist der Schätzwert des späteren Zeitraums abzüglich des früheren; ihr p-Wert prüft, ob sie 0 ist.
change_ratio_note: >-
  Die Veränderung eines Verhältnisses aus dem Modell ist das spätere geteilt durch das frühere und wird gegen 1
  getestet.
period: Zeitraum
period_span: "{first}–{last}"
period_size: "Beobachtungen: {records}; Freiheitsgrade: {df}"
about_periods: Zu jedem Zeitraum gibt es einen eigenen Bericht, der Stichprobendesign und Gewichtung beschreibt.
about_independent: >-
  Die Stichproben der Zeiträume gelten als unabhängig; die Varianz einer Veränderung ist daher die Summe ihrer
  Varianzen.
about_overlap: >-
  Die Stichproben der Zeiträume haben gemeinsame Primäreinheiten. Die Varianz einer Veränderung berücksichtigt die
  daraus folgende Korrelation.
about_changes: >-
  Jede Veränderung hat ein Intervall und einen Test nach der Methode ihrer Tabelle. Sie wird gesperrt, wenn einer
  der beiden Schätzwerte gesperrt ist. Für die Anzahl der Tests wird nicht korrigiert.
index_release: Ausgabe
index_title: Titel
index_files: Dateien
index_all: Alle Zeiträume
index_summary: Nebeneinander, mit den Veränderungen
index_pending: Noch nicht veröffentlicht
index_html: Webseite

# Technical notes
technical_notes: Methodische Hinweise
design: Stichprobendesign
about_design: >-
  Die Schätzwerte stammen aus einer Stichprobe und weichen daher vom Ergebnis einer Vollerhebung ab. Standardfehler
  und Intervalle messen diesen Stichprobenfehler unter Berücksichtigung der Gewichte, Schichten und Primäreinheiten.
  Andere Fehler, etwa durch Antwortausfälle oder falsche Angaben, messen sie nicht.
records: Beobachtungen
zero_weight_records: Beobachtungen ohne Gewicht
strata: Schichten
psus: Primäreinheiten
later_units: Auswahleinheiten der Stufe {stage}
df: Freiheitsgrade
certainty_strata: Totalschichten
replicates: Replikationsgewichte
weight_range: Spannweite der Gewichte
range: "{least} bis {greatest}"
imputed: >-
  Schätzwerte mit imputierten oder plausiblen Werten sind Mittel aus {count} Imputationen; ihre Standardfehler und
  Intervalle enthalten die Unterschiede zwischen diesen (Rubins Regeln).
own_weight: "Gewichtet mit: {weight}."
with_replacement: Die Primäreinheiten gelten als mit Zurücklegen gezogen; eine Endlichkeitskorrektur entfällt daher.
finite_population: Die Varianzen enthalten eine Endlichkeitskorrektur.
unequal_probabilities: >-
  Die Primäreinheiten wurden mit ungleichen Wahrscheinlichkeiten ohne Zurücklegen gezogen. Die Varianzen folgen der
  Näherung von Brewer.
stages: Die Stichprobe wurde in {count} Stufen gezogen; die Varianzen berücksichtigen den Fehler jeder Stufe.
later_stage: >-
  In einigen Schichten wurden alle Primäreinheiten einbezogen, doch die Gewichte zeigen, dass darin nicht alle
  beobachtet wurden. Dieser Fehler fehlt in den Standardfehlern; die mit einer Fußnote versehenen Schätzwerte sind
  daher ungenauer, als sie erscheinen.
process_differences: >-
  Bei Differenzen entfällt die Korrektur, da sie den Prozess hinter der Grundgesamtheit betreffen (Tabellen:
  {tables}).
lonely_certainty: Schichten mit nur einer Primäreinheit ({strata}) tragen nichts zur Varianz bei.
lonely_adjust: >-
  In Schichten mit nur einer Primäreinheit ({strata}) wird diese mit dem Durchschnitt aller Schichten verglichen.
lonely_average: >-
  Schichten mit nur einer Primäreinheit ({strata}) erhalten die mittlere Varianz der übrigen Schichten.
lonely_collapse: >-
  Schichten mit nur einer Primäreinheit ({strata}) werden auch für die Varianz mit anderen zusammengelegt.
replicates_built: >-
  Die Varianzen stammen aus einem Jackknife, das jeweils eine Primäreinheit auslässt und Gewichtung und Schätzung
  wiederholt.
replicates_resampled: >-
  Die Varianzen stammen aus Replikationsgewichten ({type}), die aus den Schichten und Primäreinheiten gebildet
  wurden. Jede Replikation wiederholt Gewichtung und Schätzung.
replicates_zones: Die Varianzen stammen aus einem Jackknife, das jeweils eine Hälfte einer Zone der Daten auslässt.
replicates_sdr: sukzessive Differenzen
replicates_brr: balancierte Halbstichproben
replicates_fay: balancierte Halbstichproben nach Fay
replicates_jk1: Jackknife
replicates_jk2: paarweises Jackknife
replicates_jkn: geschichtetes Jackknife
replicates_bootstrap: Bootstrap
replicates_read: Die Varianzen stammen aus den mit den Daten gelieferten Replikationsgewichten ({type}).
calibration: Kalibrierung
calibration_solved: >-
  Die Gewichte wurden an bekannte Eckwerte für {columns} angepasst, und zwar mit {method}. Die Anpassungsfaktoren
  reichen von {least} bis {greatest}. Die größte relative Abweichung von einem Eckwert beträgt {gap}.
calibration_solved_earlier: >-
  Die Gewichte wurden an bekannte Eckwerte für {columns} angepasst, und zwar mit {method}. Die Anpassungsfaktoren
  reichen von {least} bis {greatest}.
adjustment_linear: dem linearen Verfahren (Regression)
adjustment_exp: iterativer Randsummenanpassung (Raking)
adjustment_1+exp: einem logistischen Modell der Teilnahme, das Gewichte nur erhöht
adjustment_logit: dem Logit-Verfahren, das jede Anpassung begrenzt
adjustment_ratio: Verhältnisschätzung
calibration_fixed: "Diese Datensätze behielten ihr Gewicht: {rows}."
calibration_missed: "Nach den späteren Schritten verfehlen die endgültigen Gewichte diese Eckwerte um bis zu {gap} %."
calibration_respondents: Antwortausfälle (insgesamt {count}) haben kein Gewicht.
calibration_response: >-
  Die Gewichte der Antwortenden wurden so angepasst, dass sie die ganze Stichprobe vertreten. Die Faktoren reichen
  von {least} bis {greatest}.
calibration_response_by: Die Anpassung erfolgte nach {columns}, und zwar mit {method}.
calibration_trimmed: >-
  Die Gewichte wurden auf {least} bis {greatest} begrenzt (gekappte Gewichte: {count}). Die übrigen wurden so
  skaliert, dass die Summe erhalten bleibt.
calibration_within: Dies geschah getrennt für jede Ausprägung von {column}.
calibration_household: Die Mitglieder eines Haushalts haben gleiche Gewichte.
calibration_given: >-
  Die Gewichte waren bereits nach {columns} kalibriert, und zwar mit {method}. Die Standardfehler berücksichtigen
  das.
under: weniger als {number}
collapsing: Zusammengelegte Schichten
about_collapsing: >-
  Zur Messung der Schiefe sind drei Primäreinheiten nötig; kleinere Schichten wurden daher zu Gruppen
  zusammengelegt. Die Gruppen sind in allen Tabellen dieselben.
collapsing_keeps_se: Sie ändern keinen Standardfehler.
more: "{shown} und {count} mehr"
methods: Konfidenzintervalle
about_intervals: >-
  Das übliche Intervall (nach Wald) reicht auf beiden Seiten des Schätzwerts gleich weit. Bei einem seltenen
  Merkmal, einer kleinen Gruppe oder einer schiefen Verteilung verfehlt es den wahren Wert auf einer Seite zu oft.
about_wald_comparison: >-
  Das zum Vergleich gezeigte Wald-Intervall verwendet die t-Verteilung mit den Freiheitsgraden des Designs.
moment_design: >-
  Die Schiefe wurde aus den Summen der Primäreinheiten innerhalb der Schichten geschätzt (Tabellen: {tables}).
moment_simple: >-
  Die Schiefe wurde mit Kotts einfacher Näherung geschätzt, die die Gewichte, aber weder Schichten noch
  Primäreinheiten verwendet (Tabellen: {tables}).
moment_jackknife: "Die Schiefe wurde aus den Jackknife-Replikationen geschätzt (Tabellen: {tables})."
about_extremes: >-
  Bei einem Anteil von genau 0 oder 1 liefern alle Methoden außer Steady und den Wald-Methoden das Intervall nach
  Korn und Graubard.
about_quantiles: >-
  Quantile haben das Intervall nach Woodruff: ein Intervall für den Anteil bis einschließlich zum Quantil,
  übertragen auf die Skala des Merkmals. Es ist nicht schiefekorrigiert.
name_kott-liu-t: Kott–Liu mit t-Verteilung, schiefekorrigiert
name_kott-liu: Kott–Liu, schiefekorrigiert
name_kott-liu-shift: Wald, nach der Schiefe verschoben
name_wald: Wald
name_wald-t: Wald mit t-Verteilung
name_korn-graubard: Korn–Graubard
name_logit: Logit
name_wilson: Wilson
name_godambe: Godambe
name_godambe-lagrange: Godambe für disproportionale Stichproben
name_godambe-common: Godambe für einen gemeinsamen Wert
name_godambe-bootstrap: Godambe mit Bootstrap
name_casady: Casady–Dorfman–Wang
name_casady-unweighted: Casady–Dorfman–Wang, ungewichtet
name_casady-under: Casady–Dorfman–Wang, niedrige Varianz
name_casady-over: Casady–Dorfman–Wang, hohe Varianz
name_casady-bayes: Casady–Dorfman–Wang, bayessch
name_adaptive: Adaptiv, schiefekorrigiert
name_steady: Steady, schiefekorrigiert
method_kott-liu-t: >-
  Das Intervall nach Kott und Liu, zum langen Ausläufer der Verteilung des Schätzwerts hin verschoben, mit der
  t-Verteilung und Freiheitsgraden nach Satterthwaite anstelle des Normalquantils. Diese Kombination stammt von
  skewci.
method_kott-liu: >-
  Das Intervall nach Kott und Liu, zum langen Ausläufer der Verteilung des Schätzwerts hin verschoben und leicht
  verbreitert, mit dem Normalquantil.
method_kott-liu-shift: >-
  Das Wald-Intervall, mit Kotts Korrektur bei gleicher Breite zum langen Ausläufer hin verschoben.
method_wald: Der Schätzwert plus und minus das Normalquantil mal den Standardfehler.
method_wald-t: >-
  Der Schätzwert plus und minus das t-Quantil, mit den Freiheitsgraden des Designs, mal den Standardfehler.
method_korn-graubard: >-
  Das Intervall nach Korn und Graubard für einen Anteil: das exakte Binomialintervall mit einem wegen des Designs
  verringerten Stichprobenumfang.
method_logit: Ein Wald-Intervall für den Logit, zurückgerechnet auf einen Anteil.
method_wilson: >-
  Das Score-Intervall nach Wilson für einen Anteil, mit einem Stichprobenumfang, der das Design berücksichtigt.
method_godambe: >-
  Das Intervall nach Godambe für eine geschichtete Stichprobe: alle Werte, denen die Daten nicht widersprechen,
  wobei die Varianz an jedem dieser Werte statt am Schätzwert berechnet wird.
method_godambe-lagrange: Das Intervall nach Godambe in der Form für stark disproportional geschichtete Stichproben.
method_godambe-common: >-
  Das Intervall nach Godambe unter der Annahme, dass der wahre Wert in allen Schichten gleich ist.
method_godambe-bootstrap: >-
  Das Intervall nach Godambe, mit der Varianz aus einem geschichteten Bootstrap mit festem Startwert.
method_casady: >-
  Das Intervall nach Casady, Dorfman und Wang für kleine Teilgesamtheiten: t-Verteilung mit Freiheitsgraden, die
  jede Schicht nach ihrem Beitrag zur Varianz der Teilgesamtheit gewichten.
method_casady-unweighted: >-
  Das Intervall nach Casady, Dorfman und Wang, mit Freiheitsgraden, die die Primäreinheiten der Teilgesamtheit in
  jeder Schicht zählen.
method_casady-under: >-
  Das Intervall nach Casady, Dorfman und Wang, mit eher zu niedriger Varianz in Schichten, in denen die
  Teilgesamtheit nur eine Primäreinheit hat.
method_casady-over: >-
  Das Intervall nach Casady, Dorfman und Wang, mit eher zu hoher Varianz in Schichten, in denen die Teilgesamtheit
  nur eine Primäreinheit hat.
method_casady-bayes: >-
  Das Intervall nach Casady, Dorfman und Wang für eine Schicht, mit einer Varianz, die sich auf eine
  A-priori-Verteilung stützt.
method_adaptive: >-
  Eine experimentelle Methode von skewci. Sie dehnt das Intervall nach Kott und Liu weiter zum langen Ausläufer der
  Daten hin, verwendet Beta-Grenzen für Anteile und bildet das Intervall einer Differenz aus denen ihrer beiden
  Seiten.
method_steady: >-
  Das eigene Intervall von skewci. Es leitet seine Freiheitsgrade aus den Gewichten ab, reicht weiter zum langen
  Ausläufer der Daten hin, berücksichtigt Fälle, die eine Stichprobe verfehlen kann, und bildet das Intervall einer
  Differenz aus denen ihrer Seiten.
confidentiality: Geheimhaltung
about_confidentiality: >-
  Ein Schätzwert wird gesperrt, wenn zu wenige Einheiten zu ihm beitragen oder wenige Einheiten einen zu großen Teil
  von ihm ausmachen. Weitere Schätzwerte werden gesperrt, damit er sich nicht aus den übrigen errechnen lässt. Die
  Tabellen unterscheiden beide Fälle nicht.
reliability: Zuverlässigkeit
about_reliability: >-
  Eine Differenz wird gesperrt, wenn einer ihrer Schätzwerte gesperrt ist; ihre eigene Genauigkeit wird nur
  bewertet, wenn eine der obigen Regeln Differenzen nennt. Die Sperrung betrifft die Genauigkeit und dient nicht der
  Geheimhaltung.
reliability_nchs: >-
  Anteile, Anzahlen und Raten folgen den Veröffentlichungsstandards des US-amerikanischen Zentrums für
  Gesundheitsstatistik (NCHS). Ein Anteil wird gesperrt, wenn sein Stichprobenumfang oder sein effektiver
  Stichprobenumfang unter 30 liegt oder wenn sein 95-%-Intervall nach Korn–Graubard mindestens 30 Prozentpunkte
  breit ist oder zugleich breiter als 5 Prozentpunkte und als 130 % des Anteils. Er wird zur Prüfung gekennzeichnet,
  wenn er 0 oder 1 ist oder weniger als 8 Freiheitsgrade hat. Eine Anzahl oder Rate wird gesperrt, wenn sie auf
  weniger als 10 Fällen beruht, ihr effektiver Stichprobenumfang unter 10 liegt oder ihr auf der logarithmischen
  Skala berechnetes 95-%-Intervall breiter als 160 % ihres Werts ist. Sie wird zur Prüfung gekennzeichnet, wenn sie
  weniger als 8 Freiheitsgrade hat. Ein Schätzwert ohne Stichprobenfehler wird immer ausgewiesen. Andere Kennzahlen
  werden nicht bewertet.
reliability_cv: >-
  Ein Schätzwert gilt als eingeschränkt aussagekräftig, wenn sein relativer Standardfehler über 16.6 % liegt, und
  wird bei über 33.3 % gesperrt. Regressionskoeffizienten werden nicht bewertet.
reliability_sample-size: >-
  Ein Schätzwert gilt als eingeschränkt aussagekräftig, wenn er auf weniger als 50 Beobachtungen beruht, und wird
  bei weniger als 20 gesperrt. Der Koeffizient einer Kategorie beruht auf den Beobachtungen dieser Kategorie.

# A reliability rule in words
rule_suppress: Ein Schätzwert wird gesperrt, wenn {when} ({statistics}).
rule_marked: Ein Schätzwert wird gekennzeichnet, wenn {when} ({statistics}).
rule_covers: "gilt für: {statistics}"
rule_covers_all: alle Kennzahlen
rule_is: "{name} gleich {value} ist"
rule_is_not: "{name} nicht {value} ist"
rule_at_least: "{name} mindestens {value} ist"
rule_at_most: "{name} höchstens {value} ist"
rule_over: "{name} größer als {value} ist"
rule_under: "{name} kleiner als {value} ist"
rule_known: "{name} berechenbar ist"
rule_missing: "{name} nicht berechenbar ist"
rule_not: nicht zutrifft, dass ({condition})
rule_exact: er keinen Stichprobenfehler hat
rule_not_exact: er einen Stichprobenfehler hat
measure_n: der Stichprobenumfang
measure_effective_n: der effektive Stichprobenumfang
measure_df: die Zahl der Freiheitsgrade
measure_estimate: sein Wert
measure_se: der Standardfehler
measure_cv: der Variationskoeffizient
measure_skewness: die Schiefe
measure_width: die Breite des 95-%-Intervalls
measure_relative_width: die Breite des 95-%-Intervalls im Verhältnis zum Schätzwert
measure_complement_relative_width: die Breite des 95-%-Intervalls im Verhältnis zum Gegenanteil
measure_cases: die Zahl der Fälle in der Stichprobe
measure_exact: der Indikator für Freiheit von Stichprobenfehlern

# Footnotes for some flags
footnote_absent_value: die Grundgesamtheit der Tabelle umfasst eine Kategorie, die in den Daten nicht vorkommt
footnote_own_group: >-
  diese Schätzwerte sind nicht standardisiert, da jeder nur eine Gruppe der Standardbevölkerung betrifft
footnote_light_cases: >-
  die erfassten Fälle sind wenige oder haben kleine Gewichte; das Intervall berücksichtigt nicht erfasste mit größeren
footnote_thin_tail: >-
  die Stichprobe zeigt wenig vom Rand der Verteilung, auf dem dieses Maß beruht: Das Intervall kann zu schmal sein
footnote_alphabetical_trend: der Trend ordnet die Gruppen alphabetisch nach ihren Namen in den Daten
footnote_collinear: "kein Schätzwert: Einige Terme des Modells sind kollinear"
footnote_separation: "kein Schätzwert: Einige Terme des Modells sagen die Zielgröße perfekt vorher"
footnote_no_convergence: "kein Schätzwert: Die Modellanpassung ist nicht konvergiert"
footnote_aliased: >-
  kein Schätzwert: Einige Terme des Modells sind in dieser Teilgesamtheit kollinear, etwa weil ein Prädiktor
  konstant ist
footnote_empty_category: >-
  kein Schätzwert: Eine Kategorie ist unbesetzt, sodass sich einige Terme des Modells nicht trennen lassen

# The flags
flag_no_data: keine Daten
flag_no_data_to_compare: keine Daten oder kein Schätzwert in einer verglichenen Teilgesamtheit
flag_empty_imputation: "kein Schätzwert: Die Teilgesamtheit ist in einigen Imputationen leer"
flag_zero_denominator: der Nenner ist null
flag_tied_quantile: >-
  ein verglichenes Quantil liegt zwischen vielen gleichen Werten: Das Intervall kann zu schmal sein
flag_ratio_to_zero: "kein Verhältnis: Der Schätzwert im Nenner ist null"
flag_ratio_not_positive: "kein Verhältnis: Es wäre null oder negativ und hätte keinen Logarithmus"
flag_ratio_of_uncertain_sign: >-
  kein Intervall: Ein verglichener Schätzwert könnte null sein oder das andere Vorzeichen haben
flag_undefined: die Kennzahl ist für diese Beobachtungen nicht definiert
flag_not_of_its_form: >-
  der Schätzwert liegt außerhalb des angegebenen Bereichs, daher werden die Grenzen nicht auf ihn beschränkt
flag_condition_in_one_psu: "eine Gruppe der Formel liegt in nur einer Primäreinheit: das Intervall kann zu kurz sein"
flag_unequal_group: >-
  gleiche Werte oder große Gewichte machen diese Quantilsgruppe viel größer oder kleiner als ihren Anteil
flag_no_events: "kein Schätzwert: bei keinem Datensatz der Teilgesamtheit tritt das Ereignis ein"
flag_empty_level: "kein Schätzwert: kein Datensatz der Teilgesamtheit hat die Stufe {level} der Zielgröße"
flag_few_at_risk: "nur wenige Fälle der Stichprobe wurden so lange beobachtet: Das Intervall kann zu kurz sein"
flag_past_follow_up: "kein Schätzwert: niemand in der Teilgesamtheit wurde so lange beobachtet"
flag_no_spread: >-
  kein Schätzwert: Eine Standardabweichung erfordert zwei Beobachtungen und Gewichte, die keine negative Varianz
  ergeben
flag_total_not_positive: "kein Schätzwert: Die Summe des Merkmals ist nicht positiv"
flag_no_share_ratio: "kein Schätzwert: Die Summe des untersten oder obersten Fünftels ist nicht positiv"
flag_line_not_positive: "kein Schätzwert: Die geschätzte Armutsgefährdungsschwelle ist nicht positiv"
flag_margin_not_positive: "kein Schätzwert: Für ein Verhältnis müssen beide Randmittel positiv sein"
flag_negative_incomes: >-
  die Teilgesamtheit enthält negative Werte, sodass das Maß seinen üblichen Bereich verlassen kann
flag_heaped: >-
  eine Häufung gleicher Werte lässt den Schätzwert springen: Das Intervall kann den wahren Wert öfter verfehlen als
  angegeben
flag_linearized_replicates: das Jackknife ist für ein Quantil zu fein; seine Replikationen werden daher linearisiert
flag_by_definition: "exakt: Die Teilgesamtheit ist die ganze Basis des Prozentwerts"
flag_empty_standard_group: keine Daten in einer Gruppe der Standardbevölkerung
flag_no_degrees_of_freedom: "kein Intervall: Keine Schicht hat zwei Primäreinheiten in der Teilgesamtheit"
flag_no_variance: "kein Intervall: Die geschätzte Varianz ist null"
flag_empty_replicate: >-
  kein Intervall: In einer Replikation ist die Teilgesamtheit leer oder ihr Schätzwert nicht definiert
flag_empty_in_a_replicate: in einer Replikation ist die Teilgesamtheit leer
flag_category_in_one_psu: >-
  eine Kategorie dieses Terms liegt in einer einzigen Primäreinheit: Das Intervall kann zu schmal sein
flag_uncorrected_third_moment: die Endlichkeitskorrektur der Replikationen ist im dritten Moment nicht enthalten
flag_exact: "exakt: Vollerhebung oder Eckwert der Kalibrierung"
flag_whole_strata: "exakt: Das Design legt den Umfang ganzer Schichten fest"
flag_take_all: exakt, sofern die Teilgesamtheit wie alle ihre Beobachtungen ganz in Totalschichten liegt
flag_later_stage: >-
  Gewichte über 1 in Totalschichten weisen auf eine weitere Auswahlstufe oder Antwortausfälle hin, deren Fehler
  nicht erfasst ist: Der wahre Standardfehler ist größer
flag_zero_or_one: der Anteil ist 0 oder 1
flag_both_zero_or_one: beide verglichenen Anteile sind 0 oder 1
flag_no_sampled_cases: >-
  die Stichprobe enthält keinen Fall oder nur Fälle: Die Grenzen berücksichtigen, was sie verfehlt hat
flag_borrowed_case_size: >-
  die Beobachtungen enthalten keinen Fall: Die Grenze setzt für einen Fall die mittlere Größe in der ganzen
  Stichprobe an
flag_cases_cancel: >-
  die wenigen Fälle ergeben zufällig eine Varianz von null: Die Grenzen verwenden die zu erwartende Varianz
flag_largest_value: das Quantil ist der größte Wert der Teilgesamtheit
flag_out_of_range: durch negative Gewichte liegt der Schätzwert außerhalb seines möglichen Bereichs
flag_high_skewness: "Schiefe vom Betrag 1 oder mehr: Das Intervall kann den wahren Wert öfter verfehlen als angegeben"
flag_estimate_left_out: >-
  das Intervall enthält den eigenen Schätzwert nicht; die Methode passt also nicht zu dieser Stichprobe
flag_tied_bounds: >-
  das Quantil liegt zwischen gleichen Werten: Sein Intervall hat unabhängig vom Standardfehler die Breite null
flag_unbounded: das Intervall ist unbeschränkt
flag_sample_extreme: eine Grenze ist der kleinste oder größte Wert der Stichprobe
flag_not_for_comparisons: "kein Intervall: Die Methode deckt keine Differenzen oder Kontraste ab"
flag_method_undefined: "kein Intervall: Die Methode ist für diese Stichprobe nicht definiert"
flag_side_without_variance: >-
  eine verglichene Teilgesamtheit hat keine eigene Varianzschätzung: Das Intervall kann zu schmal sein
flag_too_few_scores: >-
  kein Test: Ein Trend erfordert zwei Gruppen mit verschiedenen Scores, ein quadratischer Trend drei
flag_nothing_to_test: "kein Test: Weniger als zwei Teilgesamtheiten oder Ausprägungen haben Daten"
flag_test_lacks_estimate: "kein Test: Eine getestete Zelle hat keinen Schätzwert"
flag_test_lacks_degrees_of_freedom: >-
  kein Test: Keine Schicht hat zwei Primäreinheiten unter den verwendeten Beobachtungen
flag_test_lacks_variance: >-
  kein Test: In einer Replikation ist eine Teilgesamtheit leer oder ihr Schätzwert nicht definiert
flag_too_many_terms: "kein Test: Er hat mehr Terme, als das Design Freiheitsgrade hat"
flag_singular_covariance: "kein Test: Die Kovarianzmatrix der getesteten Schätzwerte ist singulär"
flag_negative_cell: "kein Test: Durch negative Gewichte hat eine Zelle einen negativen Anteil"
flag_too_many_empty_cells: "kein Test: Zu viele Zellen der Kreuztabelle sind leer"
flag_empty_cell: "eine Zelle der Kreuztabelle ist leer: Der p-Wert ist eine Näherung"
flag_tested_without_variance: "ein getesteter Schätzwert hat keine eigene Varianz: Der p-Wert kann zu klein sein"
flag_stored_text: "{text}"

cover: Titel
notes: Anmerkungen
sheet: Tabellenblatt
description: Beschreibung
note_marker: "Anmerkung {number}"
one_table: Dieses Tabellenblatt enthält eine Tabelle.
about_markers: "Das Tabellenblatt {sheet} erläutert die nummerierten Anmerkungen. Eine Zelle in einer Anmerkungsspalte ist leer, wenn keine zutrifft."
not_applicable: Nicht zutreffend.
