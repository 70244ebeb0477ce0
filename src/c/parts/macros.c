#ifdef __GNUC__
#define SELDOM(condition) __builtin_expect(condition, 0)
#else
#define SELDOM(condition) (condition)
#endif

#define LEAVE(at) do { place = at; goto leave; } while (0)
#define STEP(at) do { if (SELDOM(--fuel < 0)) LEAVE(at); } while (0)
