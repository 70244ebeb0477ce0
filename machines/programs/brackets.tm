# Gives 1 if round and square brackets are properly nested, and otherwise 0. It finds the first
# closing bracket, looks back for its partner, and crosses both out.
#
#   tapejit run machines/programs/brackets.tm '([()[]])()'
#
# Each rule is: state, symbol, next state, new symbol, move.

close   ▷  close   ▷  R
close   (  close   (  R
close   [  close   [  R
close   x  close   x  R
close   )  round   x  L
close   ]  square  x  L
close   ∅  check   ∅  L

round   x  round   x  L
round   (  close   x  R
round   [  reject  [  L
round   ▷  no      ▷  R

square  x  square  x  L
square  [  close   x  R
square  (  reject  (  L
square  ▷  no      ▷  R

# No opening bracket may be left.
check   x  check   ∅  L
check   (  reject  (  L
check   [  reject  [  L
check   ▷  yes     ▷  R
yes     ∅  yes     1  H

reject  x  reject  x  L
reject  (  reject  (  L
reject  [  reject  [  L
reject  ▷  no      ▷  R
no      x  no      0  H
no      (  no      0  H
no      [  no      0  H
no      ∅  no      0  H
