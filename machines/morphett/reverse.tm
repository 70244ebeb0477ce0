; Reverses a word of a's and b's. Each letter in turn is crossed out and carried
; to the left end, and then the crosses are wiped.
;
; state  read write move next

0        *    *     r    take      ; the first letter stays where it is
take     x    *     r    take
take     a    x     l    carry-a
take     b    x     l    carry-b
take     _    *     l    wipe

carry-a  _    a     r    back
carry-a  *    *     l    *
carry-b  _    b     r    back
carry-b  *    *     l    *

back     x    *     r    take
back     *    *     r    *

wipe     x    _     l    wipe
wipe     *    *     *    halt

; $INITIAL_TAPE: aabab
