#ifdef __GNUC__
__attribute__((cold, noinline))
#endif
count more_fuel(void);

#define LEAVE(at) do { place = at; goto leave; } while (0)
/* When the fuel runs out, PAUSE returns, while STEP fetches more unless the run is over. */
#define PAUSE(at) do { if (--fuel < 0) LEAVE(at); } while (0)
#define STEP(at) do { if (--fuel < 0) { STORE; fuel = more_fuel(); LOAD; PAUSE(at); } } while (0)
