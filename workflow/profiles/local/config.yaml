# `skewci run` always applies these, on top of any other profile.

# One bad period must not stop the others.
keep-going: true
# skewci's own lock and receipts do this work, and survive a kill.
nolock: true
rerun-incomplete: true
rerun-triggers: mtime
# The jobs form chains, so a solver would only add its start-up time to each.
scheduler: greedy
