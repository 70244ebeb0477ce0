!ENTRY = 1 R back[] 1 L back[]
back[] = 1 L !ENTRY 1 R HALT
