# Gives 1 if the input reads the same backward, and otherwise 0.
# It erases the first and the last bit together for as long as they agree.
#
#   tapejit run machines/barak/palindrome.tm 0110110
#
# Each rule is: state, symbol, next state, new symbol, move.

# Erase the first bit and remember it. If none is left, every pair agreed.
first   ▷  first   ▷  R
first   0  carry0  ∅  R
first   1  carry1  ∅  R
first   ∅  accept  ∅  L

# Carry it to the other end.
carry0  0  carry0  0  R
carry0  1  carry0  1  R
carry0  ∅  want0   ∅  L
carry1  0  carry1  0  R
carry1  1  carry1  1  R
carry1  ∅  want1   ∅  L

# Compare it with the last bit. A blank means that it was the middle one.
want0   0  back    ∅  L
want0   1  reject  ∅  L
want0   ∅  accept  ∅  L
want1   1  back    ∅  L
want1   0  reject  ∅  L
want1   ∅  accept  ∅  L

# Return to the first bit that is left.
back    0  back    0  L
back    1  back    1  L
back    ∅  first   ∅  R

# Clear the tape back to the start marker, and write the answer after it.
accept  ∅  accept  ∅  L
accept  ▷  yes     ▷  R
yes     ∅  yes     1  H
reject  0  reject  ∅  L
reject  1  reject  ∅  L
reject  ∅  reject  ∅  L
reject  ▷  no      ▷  R
no      ∅  no      0  H
