; Accepts a word in which `ab` occurs, by guessing where. Run it with --nondeterministic.
0 a a r 0
0 b b r 0
0 a A r 1
1 b B * halt-accept

; $INITIAL_TAPE: bbaab
