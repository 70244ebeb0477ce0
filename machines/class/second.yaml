# a^n b^n, by a machine that forgets the empty word.
blank: ' '
start state: pair
table:
  pair:
    a: {write: X, R: seek}
    Y: {R: rest}
  seek:
    [a, Y]: R
    b: {write: Y, L: back}
  back:
    [a, Y]: L
    X: {R: pair}
  rest:
    Y: R
    ' ': {R: done}
  done:
