/* The loops over the cells, once for each kind of processor. `lanes` has those for this one. */
#include "elementary.h"

typedef void Loops(double *restrict w, const double *restrict constants);

#define OWN(name) name##_0
#define TARGET
#define FOR_LANES(count) LANES_BY(2) for (size_t lane = 0; lane < count; lane++)
#include "loops.h"
#undef OWN
#undef TARGET
#undef FOR_LANES

#ifdef HAS_WIDE_REGISTERS
#define OWN(name) name##_1
#define TARGET AVX2
#define FOR_LANES(count) LANES_BY(8) for (size_t lane = 0; lane < count; lane++)
#include "loops.h"
#undef OWN
#undef TARGET
#undef FOR_LANES

#define OWN(name) name##_2
#define TARGET AVX_512
#define FOR_LANES(count) LANES_BY(count % 16 ? 8 : 16) for (size_t lane = 0; lane < count; lane++)
#include "loops.h"

#define lanes (registers == 2 ? lanes_2 : registers == 1 ? lanes_1 : lanes_0)
#else
#define lanes lanes_0
#endif
