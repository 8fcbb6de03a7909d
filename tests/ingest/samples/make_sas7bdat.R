# Writes survey.sas7bdat from survey.csv, since pyreadstat cannot write that format. Needs haven 2.5.
survey <- read.csv("survey.csv", na.strings = character(), colClasses = c(rep("numeric", 4), "character"))
attr(survey$income, "label") <- "Household income"
haven::write_sas(survey, "survey.sas7bdat")
