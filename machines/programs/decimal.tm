; Converts a binary number to decimal. The decimal number grows to the left of an equals sign. For
; each bit in turn it is doubled, with the bit as the first carry.
;
; state  read write move next

0        *    *     l    sign
sign     _    =     l    zero
zero     _    0     r    back

; Cross out the highest bit that is left, and take it to the sign.
take     x    *     r    take
take     0    x     l    bring-0
take     1    x     l    bring-1
take     _    *     l    wipe
bring-0  x    *     l    bring-0
bring-0  =    *     l    carry-0
bring-1  x    *     l    bring-1
bring-1  =    *     l    carry-1

; Double each digit and add the carry.
carry-0  0    0     l    carry-0
carry-0  1    2     l    carry-0
carry-0  2    4     l    carry-0
carry-0  3    6     l    carry-0
carry-0  4    8     l    carry-0
carry-0  5    0     l    carry-1
carry-0  6    2     l    carry-1
carry-0  7    4     l    carry-1
carry-0  8    6     l    carry-1
carry-0  9    8     l    carry-1
carry-0  _    *     r    back

carry-1  0    1     l    carry-0
carry-1  1    3     l    carry-0
carry-1  2    5     l    carry-0
carry-1  3    7     l    carry-0
carry-1  4    9     l    carry-0
carry-1  5    1     l    carry-1
carry-1  6    3     l    carry-1
carry-1  7    5     l    carry-1
carry-1  8    7     l    carry-1
carry-1  9    9     l    carry-1
carry-1  _    1     r    back

back     =    *     r    take
back     *    *     r    back

wipe     x    _     l    wipe
wipe     =    _     l    halt

; $INITIAL_TAPE: 11111011
