; Accepts the words that have as many a's as b's. The second tape's head counts the difference,
; from a mark where it began.
;   tapejit run machines/nju/balanced.tm abba
#Q = {mark,count,equal}
#S = {a,b}
#G = {a,b,o,_}
#q0 = mark
#B = _
#F = {equal}
#N = 2

mark  *_ *o ** count
mark  __ __ ** equal
count a_ a_ rr count
count ao ao rr count
count b_ b_ rl count
count bo bo rl count
count _o _o ** equal
