"""What measurements show to be wrong in every steady run."""

WEAK_LEE = (
    "A steady run gives too little suction in the lee, and so too little drag. Against tests above "
    "Re 3e6, the coefficient is up to 0.09 too low on a sphere and a spheroid, and 0.07 to 0.42 "
    "too low on a tall drum."
)
