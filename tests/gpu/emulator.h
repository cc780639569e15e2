// Just enough CUDA to run a kernel's own text on the CPU.
//
// Each lane is a coroutine that runs until it must meet its warp. Warps take turns at random, and
// so do the lanes between two meetings, so a missing __syncwarp shows as a wrong result.
#include <ucontext.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <random>
#include <utility>
#include <vector>
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/common_interface_defs.h>
#endif

#define __global__
#define __device__

namespace emulator {

constexpr size_t kStackBytes = 1 << 16;
struct Index { unsigned x; };

struct Fiber {
  ucontext_t context;
  void* place[5];
  bool has_place = false;
  const void* stack = nullptr;
  size_t stack_bytes = 0;
};

struct Lane {
  Fiber fiber;
  std::unique_ptr<char[]> stack{new char[kStackBytes]};
  unsigned number;
  Lane* next;  // to run before the next meeting
  int waits_at;  // the source line of the meeting; 0 once the lane has returned
  unsigned long long offered;
  unsigned long long* met;  // what all lanes offered at the last meeting
};

static thread_local Fiber scheduler;
static thread_local Lane* current;
static thread_local unsigned block_size;
static thread_local void** arguments;

[[gnu::noinline]] inline void jump(Fiber& to) {
  if (to.has_place) __builtin_longjmp(to.place, 1);
  setcontext(&to.context);
}

inline void hop(Fiber& from, Fiber& to) {
#ifdef __SANITIZE_ADDRESS__
  void* fake_stack;
  __sanitizer_start_switch_fiber(&fake_stack, to.stack, to.stack_bytes);
  swapcontext(&from.context, &to.context);
  __sanitizer_finish_switch_fiber(fake_stack, nullptr, nullptr);
#else
  from.has_place = true;  // swapcontext makes a system call, which is many times slower
  if (!__builtin_setjmp(from.place)) jump(to);
#endif
}

inline const unsigned long long* meet(int line, unsigned mask, unsigned long long value) {
  if (mask != ~0u) abort();
  current->waits_at = line;
  current->offered = value;
  Lane* self = current;
  current = self->next;
  hop(self->fiber, current ? current->fiber : scheduler);
  return current->met;
}

inline unsigned ballot(const unsigned long long* votes) {
  unsigned voters = 0;
  for (int lane = 0; lane < 32; lane++) voters |= unsigned(votes[lane] != 0) << lane;
  return voters;
}

template <class T, class Change>
T atomic(T* address, Change change) {
  return std::exchange(*address, change(*address));
}

template <class... Parameters, size_t... Places>
void call(void (*kernel)(Parameters...), std::index_sequence<Places...>) {
  kernel(static_cast<Parameters>(arguments[Places])...);
}

template <class... Parameters>
constexpr size_t arity(void (*)(Parameters...)) { return sizeof...(Parameters); }

template <auto kernel>
void lane_main() {
#ifdef __SANITIZE_ADDRESS__
  Fiber earlier;
  __sanitizer_finish_switch_fiber(nullptr, &earlier.stack, &earlier.stack_bytes);
  if (!scheduler.stack) scheduler.stack = earlier.stack, scheduler.stack_bytes = earlier.stack_bytes;
#endif
  for (;;) {  // the lane serves launch after launch
    call(kernel, std::make_index_sequence<arity(kernel)>());
    meet(0, ~0u, 0);
  }
}

// 0 if all went well, -1 for a wrong number of arguments, or a line where lanes fell out of step.
template <auto kernel>
int launch(unsigned n_blocks, unsigned n_threads, void** given, size_t n_given, unsigned seed) {
  if (n_given != arity(kernel) || n_threads % 32) return -1;
  static thread_local std::vector<std::unique_ptr<Lane>> lanes;
  while (lanes.size() < n_blocks * n_threads) {
    Lane& lane = *lanes.emplace_back(new Lane);
    getcontext(&lane.fiber.context);
    lane.fiber.stack = lane.fiber.context.uc_stack.ss_sp = lane.stack.get();
    lane.fiber.stack_bytes = lane.fiber.context.uc_stack.ss_size = kStackBytes;
    makecontext(&lane.fiber.context, lane_main<kernel>, 0);
    lane.number = lanes.size() - 1;
  }
  arguments = given;
  block_size = n_threads;
  std::minstd_rand random(seed + 1);
  std::vector<unsigned long long> met(n_blocks * n_threads);
  std::vector<unsigned> warps;
  for (unsigned first = 0; first < n_blocks * n_threads; first += 32) warps.push_back(first);
  while (!warps.empty()) {
    size_t turn = random() % warps.size();
    unsigned first = warps[turn], shuffle = random() >> 8 & 31;
    for (unsigned i = 0; i < 32; i++) {
      Lane& lane = *lanes[first + (i ^ shuffle)];
      lane.met = &met[first];
      lane.next = i < 31 ? lanes[first + ((i + 1) ^ shuffle)].get() : nullptr;
    }
    current = lanes[first + shuffle].get();
    hop(scheduler, current->fiber);
    current = lanes[first].get();
    for (unsigned i = first; i < first + 32; i++) {
      met[i] = lanes[i]->offered;
      if (lanes[i]->waits_at != current->waits_at) {
        int line = std::max(lanes[i]->waits_at, current->waits_at);
        lanes.clear();
        return line;
      }
    }
    if (!current->waits_at) warps.erase(warps.begin() + turn);
  }
  return 0;
}

}  // namespace emulator

#define threadIdx emulator::Index{emulator::current->number % emulator::block_size}
#define blockIdx emulator::Index{emulator::current->number / emulator::block_size}
#define blockDim emulator::Index{emulator::block_size}

#define __syncwarp() (void)emulator::meet(__LINE__, ~0u, 0)
#define __ballot_sync(mask, vote) emulator::ballot(emulator::meet(__LINE__, mask, bool(vote)))
#define __shfl_sync(mask, value, from) emulator::meet(__LINE__, mask, value)[from]
#define __shfl_xor_sync(mask, value, flip) __shfl_sync(mask, value, (threadIdx.x % 32) ^ (flip))
#define __popc __builtin_popcount
#define __popcll __builtin_popcountll

template <class T> T atomicAdd(T* at, T b) { return emulator::atomic(at, [=](T a) { return a + b; }); }
template <class T> T atomicAnd(T* at, T b) { return emulator::atomic(at, [=](T a) { return a & b; }); }
template <class T> T atomicOr(T* at, T b) { return emulator::atomic(at, [=](T a) { return a | b; }); }
template <class T> T atomicMin(T* at, T b) { return emulator::atomic(at, [=](T a) { return std::min(a, b); }); }
