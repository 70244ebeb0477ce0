# Copies a binary word, so that w becomes w#w. Each digit is marked while it is being carried.
input: '10110'
blank: ' '
start state: separate
table:
  separate:
    [0, 1]: R
    ' ': {write: '#', L: rewind}
  rewind:
    [0, 1]: L
    ' ': {R: take}
  take:
    0: {write: O, R: carry0}
    1: {write: I, R: carry1}
    '#': {R: done}
  carry0:
    [0, 1, '#']: R
    ' ': {write: 0, L: return}
  carry1:
    [0, 1, '#']: R
    ' ': {write: 1, L: return}
  return:
    [0, 1, '#']: L
    O: {write: 0, R: take}
    I: {write: 1, R: take}
  done:
