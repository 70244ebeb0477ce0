# Accepts a word with as many a's as b's, using only two symbols. A letter takes two cells: a is 10,
# b is 11, one that is crossed out is 01, and 00 is a blank. Each round crosses out the first letter
# and the first that differs from it, and goes back to the start.
input: '101111101011'
blank: '0'
start state: first
table:
  # Find the first letter that is not crossed out. A state's suffix is the cell just passed.
  first:
    0: {R: first0}
    1: {write: 0, R: first1}
  first0:
    0: {R: accept}
    1: {R: first}
  first1:
    0: {write: 1, R: seekB}
    1: {R: seekA}

  seekA:
    0: {R: seekA0}
    1: {R: seekA1}
  seekA0:
    0: {R: reject}
    1: {R: seekA}
  seekA1:
    0: {write: 1, L: cross}
    1: {R: seekA}

  seekB:
    0: {R: seekB0}
    1: {R: seekB1}
  seekB0:
    0: {R: reject}
    1: {R: seekB}
  seekB1:
    0: {R: seekB}
    1: {L: cross}

  cross:
    1: {write: 0, L: back}

  # Go left by pairs, as far as a blank.
  back:
    0: {L: back0}
    1: {L: back1}
  back0:
    0: {R: turn}
    1: {L: back}
  back1:
    [0, 1]: {L: back}
  turn:
    0: {R: first}

  accept:
  reject:
