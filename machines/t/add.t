# Adds two positive numbers: tapejit run machines/t/add.t 2 3

# Rub out the first 1, ...
C1,1,0,C1
C1,0,R,C2
# ... put it in the gap between the numbers, ...
C2,1,R,C2
C2,0,1,C3
# ... and go back to the leftmost 1. There is no C4, so calling it halts.
C3,1,L,C3
C3,0,R,C4
