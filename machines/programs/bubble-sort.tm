; Sorts a word of the letters a to d, by bubble sort. The state holds the letter just passed, and
; whether this pass has swapped anything ("dirty") or not ("clean").
;
; state    read write move next

0          a    *     r    clean-a
0          b    *     r    clean-b
0          c    *     r    clean-c
0          d    *     r    clean-d
0          _    *     *    halt

; Nothing has been swapped yet, so reaching the end means that the word is in order.
clean-a    a    *     r    clean-a
clean-a    b    *     r    clean-b
clean-a    c    *     r    clean-c
clean-a    d    *     r    clean-d
clean-a    _    *     *    halt
clean-b    a    b     l    put-a
clean-b    b    *     r    clean-b
clean-b    c    *     r    clean-c
clean-b    d    *     r    clean-d
clean-b    _    *     *    halt
clean-c    a    c     l    put-a
clean-c    b    c     l    put-b
clean-c    c    *     r    clean-c
clean-c    d    *     r    clean-d
clean-c    _    *     *    halt
clean-d    a    d     l    put-a
clean-d    b    d     l    put-b
clean-d    c    d     l    put-c
clean-d    d    *     r    clean-d
clean-d    _    *     *    halt

; The same after a swap, when reaching the end calls for another pass.
dirty-b    a    b     l    put-a
dirty-b    b    *     r    dirty-b
dirty-b    c    *     r    dirty-c
dirty-b    d    *     r    dirty-d
dirty-b    _    *     l    rewind
dirty-c    a    c     l    put-a
dirty-c    b    c     l    put-b
dirty-c    c    *     r    dirty-c
dirty-c    d    *     r    dirty-d
dirty-c    _    *     l    rewind
dirty-d    a    d     l    put-a
dirty-d    b    d     l    put-b
dirty-d    c    d     l    put-c
dirty-d    d    *     r    dirty-d
dirty-d    _    *     l    rewind

; Finish a swap by writing the smaller letter, and pick the larger one up again.
put-a      *    a     r    again
put-b      *    b     r    again
put-c      *    c     r    again
again      b    *     r    dirty-b
again      c    *     r    dirty-c
again      d    *     r    dirty-d

rewind     _    *     r    0
rewind     *    *     l    rewind

; $INITIAL_TAPE: dbcabdac
