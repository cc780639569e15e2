// Persistent warps. Each takes a task from the queue, or else the next root, and searches it in
// its own node buffer. A heavy node hands its branches to the queue.
//
// A launch ends when the warps run out of fuel or the output is full, and the next one goes on
// from their saved state. Tasks queued in one launch are taken in a later one, so warps share
// nothing but counters and never wait for each other.

// A task is the rows on the way to a node, and -1 after them.
#define TASK_ROWS 8

// The host sets these before a launch and reads them after. searcher.py has the same list.
struct Control {
  Word min_items, min_rows, with_members, bound_height, bound_size;
  Word n_warps, most_items, most_rows, listed_words, queue_length, max_results, max_members;
  Word fuel, root_stop, queue_ready, queue_limit;
  Word next_root, queue_head, queue_tail;  // may overshoot the three limits before them
  Word output;         // results in the high half, members in the low half
  Word output_failed;  // its value at the first result that did not fit
  Word n_busy, visited;
};

// What a warp keeps between launches, besides its buffer.
struct Saved {
  int root;
  int n_rows;
  int mask_depth;
  int depth;      // of the current node; 0 without a task
  int task_depth;  // of the task's own node
  int is_unreported;
};

struct Warp {
  Graph graph;
  Control* control;
  int* queue;
  Buffer buffer;
  Saved state;
  long long fuel;
  Word visited;
};

__device__ bool enter(Warp& warp, int place, int depth) {
  Frame node;
  warp.fuel -= 1 + warp.buffer.n_rows / LANES * (warp.buffer.mask_depth ? 1 : 16);
  if (!descend(warp.graph, warp.buffer, place, depth, (int)warp.control->min_items, node))
    return false;
  Word height = node.n_items < node.n_candidates ? node.n_items : node.n_candidates;
  node.is_heavy = depth < TASK_ROWS && height > warp.control->bound_height &&
                  height * node.n_candidates > warp.control->bound_size;
  if (lane() == 0) warp.buffer.frames[depth] = node;
  __syncwarp();
  warp.state.depth = depth;
  warp.state.is_unreported = (Word)node.n_chosen >= warp.control->min_rows;
  return true;
}

// False if there is no task to take. The one taken may turn out to be a repeat.
__device__ bool take_task(Warp& warp) {
  Control* control = warp.control;
  const int* path = 0;
  Word ticket = warp_claim(&control->queue_head, 1);
  if (ticket < control->queue_ready) {
    path = warp.queue + ticket % control->queue_length * TASK_ROWS;
  } else if ((ticket = warp_claim(&control->next_root, 1)) >= control->root_stop) {
    return false;
  }
  warp.state.root = path ? path[0] : (int)ticket;
  list_root(warp.graph, warp.buffer, warp.state.root);
  warp.visited++;
  int row = warp.state.root, depth = 0;
  bool is_new = true;
  while (is_new && row >= 0) {
    is_new = enter(warp, next_candidate(warp.buffer, depth, row, false), depth + 1);
    depth++;
    row = path && depth < TASK_ROWS ? path[depth] : -1;
  }
  warp.state.task_depth = depth;
  if (!is_new) warp.state.depth = warp.state.is_unreported = 0;
  return true;
}

// False if the queue is full.
__device__ bool give_away(Warp& warp, int row) {
  Control* control = warp.control;
  Word ticket = warp_claim(&control->queue_tail, 1);
  if (ticket >= control->queue_limit) return false;
  int depth = warp.state.depth;
  if (lane() < TASK_ROWS)
    warp.queue[ticket % control->queue_length * TASK_ROWS + lane()] =
        lane() < depth ? warp.buffer.frames[lane() + 1].row : lane() == depth ? row : -1;
  return true;
}

// False if the output is full. Once one result has failed to fit, so does every later one.
__device__ bool report(Warp& warp, int* sizes, int* members) {
  Control* control = warp.control;
  Frame node = warp.buffer.frames[warp.state.depth];
  Word n_members = control->with_members ? (Word)node.n_items + node.n_chosen : 0;
  Word before = warp_claim(&control->output, 1ull << 32 | n_members);
  Word result = before >> 32, first_member = before & 0xffffffffu;
  if (result >= control->max_results || first_member + n_members > control->max_members) {
    if (lane() == 0) atomicMin(&control->output_failed, before);
    return false;
  }
  if (lane() < 3) sizes[3 * result + lane()] = lane() == 0 ? node.n_items : lane() == 1 ? node.n_chosen : 0;
  if (n_members) write_members(warp.buffer, warp.state.depth, members + first_member);
  warp.state.is_unreported = 0;
  return true;
}

// Take the current node's next branch, or leave the node.
__device__ void step(Warp& warp) {
  int depth = warp.state.depth;
  Frame node = warp.buffer.frames[depth];
  bool can_grow = node.n_candidates &&
                  (Word)node.n_chosen + node.n_candidates >= warp.control->min_rows;
  int place = can_grow ? next_candidate(warp.buffer, depth, node.tried + 1, true) : -1;
  warp.fuel -= 1 + warp.buffer.n_rows / LANES;
  __syncwarp();
  if (place < 0) {
    warp.state.depth = depth == warp.state.task_depth ? 0 : depth - 1;
    return;
  }
  if (lane() == 0) warp.buffer.frames[depth].tried = warp.buffer.rows[place];
  __syncwarp();
  if (node.is_heavy && give_away(warp, warp.buffer.rows[place])) return;
  warp.visited++;
  enter(warp, place, depth + 1);
}

extern "C" __global__ void gmbe(
    const int* item_start, const int* item_rows, const int* row_start, const int* row_items,
    Control* control, int* queue, int* sizes, int* members, Saved* saved, Frame* frames,
    int* item_depth, int* mask_items, int* rows, int* settled, unsigned* covered, Word* masks,
    unsigned* is_listed) {
  Word number = ((Word)blockIdx.x * blockDim.x + threadIdx.x) / LANES;
  if (number >= control->n_warps) return;
  Saved state = saved[number];
  Word first_row = number * control->most_rows;
  Warp warp = {
      {item_start, item_rows, row_start, row_items},
      control,
      queue,
      {row_items + row_start[state.root], row_start[state.root + 1] - row_start[state.root],
       item_depth + number * control->most_items, rows + first_row, state.n_rows,
       settled + first_row, covered + first_row, masks + first_row,
       mask_items + number * MASK_ITEMS, state.mask_depth,
       is_listed + number * control->listed_words, frames + number * (control->most_items + 1)},
      state,
      (long long)control->fuel,
      0};

  while (warp.fuel > 0) {
    if (warp.state.is_unreported) {
      if (!report(warp, sizes, members)) break;
    } else if (warp.state.depth) {
      step(warp);
    } else if (!take_task(warp)) {
      break;
    }
    __syncwarp();
  }

  __syncwarp();
  if (lane() == 0) {
    warp.state.n_rows = warp.buffer.n_rows;
    warp.state.mask_depth = warp.buffer.mask_depth;
    saved[number] = warp.state;
    atomicAdd(&control->n_busy, (Word)(warp.state.depth > 0));
    atomicAdd(&control->visited, warp.visited);
  }
}
