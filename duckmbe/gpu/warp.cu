// Work across the 32 lanes of a warp. All lanes must make each of these calls together.
// No header is included, so that NVRTC needs nothing but this text.

typedef unsigned long long Word;

#define LANES 32
#define ALL_LANES 0xffffffffu
#define NO_WORD (~0ull)

__device__ inline int lane() { return threadIdx.x % LANES; }

__device__ inline Word warp_sum(Word value) {
  for (int step = LANES / 2; step; step /= 2) value += __shfl_xor_sync(ALL_LANES, value, step);
  return value;
}

__device__ inline Word warp_min(Word value) {
  for (int step = LANES / 2; step; step /= 2) {
    Word other = __shfl_xor_sync(ALL_LANES, value, step);
    value = other < value ? other : value;
  }
  return value;
}

// One atomic addition for the whole warp. Every lane gets the counter's earlier value.
__device__ inline Word warp_claim(Word* counter, Word amount) {
  Word before = lane() == 0 ? atomicAdd(counter, amount) : 0;
  return __shfl_sync(ALL_LANES, before, 0);
}

// Where this lane's value goes if the lanes that have one append it to a list of `count`.
__device__ inline int append_place(bool has_value, int& count) {
  unsigned voters = __ballot_sync(ALL_LANES, has_value);
  int place = count + __popc(voters & ((1u << lane()) - 1));
  count += __popc(voters);
  return place;
}

// The place of a value in an ascending list, or -1. Each lane searches by itself.
__device__ inline int find(const int* list, int length, int value) {
  int low = 0, high = length;
  while (low < high) {
    int middle = low + (high - low) / 2;
    if (list[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low < length && list[low] == value ? low : -1;
}
