# Subtracts one from a binary number that is not zero.
input: '10100'
blank: ' '
start state: seek
table:
  # Find the lowest digit.
  seek:
    [0, 1]: R
    ' ': {L: borrow}
  # Zeros become ones until a one pays for them.
  borrow:
    0: {write: 1, L}
    1: {write: 0, L: done}
  done:
