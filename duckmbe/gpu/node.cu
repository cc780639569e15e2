// One warp's node buffer. Every node under a root has only items and rows of that root, so the
// buffer lists those once and marks each with a depth. Going down rewrites the marks of one depth,
// and going back up changes nothing. Rows are branched on in ascending order.

#define MASK_ITEMS 64
#define COVER_DEPTHS 32
#define UNDECIDED 0x7fffffff

struct Graph {
  const int *item_start, *item_rows, *row_start, *row_items;
};

// A node on the current path. The root's is at depth 1.
struct Frame {
  int row;       // the row that it added
  int tried;     // the highest row branched on so far
  int n_items;
  int n_chosen;  // rows that hold all its items
  int is_heavy;  // its branches go to the queue
  int n_candidates;
  Word mask;     // its items, below `mask_depth`
};

struct Buffer {
  const int* items;   // the root's
  int n_items;
  int* item_depth;    // the deepest node that has the item
  int* rows;          // all that share an item with the root
  int n_rows;
  int* settled;       // d: chosen at depth d; -d: dropped at d; void at that depth and above
  unsigned* covered;  // bit d: an earlier branch of the node at depth d held all its items
  Word* masks;        // each row's items among `mask_items`
  int* mask_items;
  int mask_depth;     // the node that the masks were made for; 0 if there is none
  unsigned* is_listed;  // by row of the graph; all zero between roots
  Frame* frames;
};

__device__ inline bool is_settled_above(const Buffer& buffer, int place, int depth) {
  int settled = buffer.settled[place];
  return settled < depth && -settled < depth;
}

__device__ void list_root(const Graph& graph, Buffer& buffer, int root) {
  buffer.items = graph.row_items + graph.row_start[root];
  buffer.n_items = graph.row_start[root + 1] - graph.row_start[root];
  buffer.n_rows = buffer.mask_depth = 0;
  for (int i = 0; i < buffer.n_items; i++) {
    int stop = graph.item_start[buffer.items[i] + 1];
    for (int first = graph.item_start[buffer.items[i]]; first < stop; first += LANES) {
      int row = lane() < stop - first ? graph.item_rows[first + lane()] : -1;
      unsigned bit = 1u << (row & 31);
      bool is_new = row >= 0 && !(atomicOr(&buffer.is_listed[row >> 5], bit) & bit);
      int place = append_place(is_new, buffer.n_rows);
      if (is_new) buffer.rows[place] = row;
    }
  }
  __syncwarp();
  for (int place = lane(); place < buffer.n_rows; place += LANES)
    atomicAnd(&buffer.is_listed[buffer.rows[place] >> 5], 0u);
  for (int i = lane(); i < buffer.n_items; i += LANES) buffer.item_depth[i] = 1;
  __syncwarp();
}

// Mark the items that the node at `depth` keeps of its parent's, and count them.
__device__ int narrow_items(const Graph& graph, Buffer& buffer, int row, int depth) {
  const int* held = graph.row_items + graph.row_start[row];
  int n_held = graph.row_start[row + 1] - graph.row_start[row], count = 0;
  for (int i = lane(); i < buffer.n_items; i += LANES) {
    if (buffer.item_depth[i] < depth - 1) continue;
    bool is_kept = find(held, n_held, buffer.items[i]) >= 0;
    buffer.item_depth[i] = depth - !is_kept;
    count += is_kept;
  }
  __syncwarp();
  return (int)warp_sum(count);
}

// A row's local neighbours: how many items it holds of the node at `depth`, and of its parent.
__device__ inline void count_items(const Graph& graph, const Buffer& buffer, int row, int depth,
                                   int& of_node, int& of_parent) {
  const int* held = graph.row_items + graph.row_start[row];
  int n_held = graph.row_start[row + 1] - graph.row_start[row];
  bool from_row = n_held < buffer.n_items;
  of_node = of_parent = 0;
  for (int at = 0; at < (from_row ? n_held : buffer.n_items); at++) {
    int i = from_row ? find(buffer.items, buffer.n_items, held[at]) : at;
    if (i < 0 || buffer.item_depth[i] < depth - 1) continue;
    if (!from_row && find(held, n_held, buffer.items[i]) < 0) continue;
    of_parent++;
    of_node += buffer.item_depth[i] >= depth;
  }
}

// From this node down, a row is one word.
__device__ void make_masks(const Graph& graph, Buffer& buffer, int depth) {
  int n_items = 0;
  for (int first = 0; first < buffer.n_items; first += LANES) {
    int i = first + lane();
    bool is_kept = i < buffer.n_items && buffer.item_depth[i] >= depth;
    int bit = append_place(is_kept, n_items);
    if (is_kept) buffer.mask_items[bit] = buffer.items[i];
  }
  __syncwarp();
  for (int place = lane(); place < buffer.n_rows; place += LANES) {
    if (buffer.settled[place] != UNDECIDED) continue;
    int start = graph.row_start[buffer.rows[place]];
    int n_held = graph.row_start[buffer.rows[place] + 1] - start;
    Word mask = 0;
    for (int bit = 0; bit < n_items; bit++)
      mask |= (Word)(find(graph.row_items + start, n_held, buffer.mask_items[bit]) >= 0) << bit;
    buffer.masks[place] = mask;
  }
  buffer.mask_depth = depth;
}

// Make the node at `depth` that adds the row at `place`. False if an earlier branch had it.
__device__ bool descend(const Graph& graph, Buffer& buffer, int place, int depth, int min_items,
                        Frame& node) {
  int row = buffer.rows[place];
  if (buffer.mask_depth >= depth) buffer.mask_depth = 0;
  Word parent_mask = buffer.mask_depth ? buffer.frames[depth - 1].mask : 0;
  node.row = node.tried = row;
  node.mask = buffer.mask_depth ? parent_mask & buffer.masks[place] : NO_WORD;
  node.n_items = buffer.mask_depth ? __popcll(node.mask) : narrow_items(graph, buffer, row, depth);

  Word chosen_and_candidates = 0;
  bool is_repeat = false;
  for (int at = lane(); at < buffer.n_rows; at += LANES) {
    if (depth > 1 && is_settled_above(buffer, at, depth)) continue;
    int other = buffer.rows[at], count, count_before;
    if (buffer.mask_depth) {
      count = __popcll(buffer.masks[at] & node.mask);
      count_before = __popcll(buffer.masks[at] & parent_mask);
    } else {
      count_items(graph, buffer, other, depth, count, count_before);
    }
    bool holds_all = count == node.n_items, is_undecided = !holds_all && count >= min_items;
    is_repeat |= holds_all && other < row;
    chosen_and_candidates += holds_all ? 1ull << 32 : is_undecided && other > row;
    buffer.settled[at] = holds_all ? depth : is_undecided ? UNDECIDED : -depth;
    // An unchanged count: this row's own branch of the parent would only repeat this node's work.
    unsigned covered = depth > 1 ? buffer.covered[at] : 0;
    if (depth < COVER_DEPTHS) covered &= ~(1u << depth);
    if (depth <= COVER_DEPTHS && count == count_before) covered |= 1u << (depth - 1);
    buffer.covered[at] = covered;
  }
  __syncwarp();
  if (__ballot_sync(ALL_LANES, is_repeat)) return false;

  chosen_and_candidates = warp_sum(chosen_and_candidates);
  node.n_chosen = (int)(chosen_and_candidates >> 32);
  if (depth > 1) node.n_chosen += buffer.frames[depth - 1].n_chosen;
  node.n_candidates = (int)(chosen_and_candidates & 0xffffffffu);
  if (!buffer.mask_depth && node.n_items <= MASK_ITEMS && node.n_candidates)
    make_masks(graph, buffer, depth);
  return true;
}

// The place of the lowest candidate of the node at `depth` from row `least` on, or -1.
__device__ int next_candidate(const Buffer& buffer, int depth, int least, bool spare_covered) {
  Word best = NO_WORD;
  for (int at = lane(); at < buffer.n_rows; at += LANES) {
    if (buffer.rows[at] < least || (depth && is_settled_above(buffer, at, depth + 1))) continue;
    if (spare_covered && depth < COVER_DEPTHS && (buffer.covered[at] >> depth & 1)) continue;
    Word key = (Word)buffer.rows[at] << 32 | (unsigned)at;
    best = key < best ? key : best;
  }
  best = warp_min(best);
  return best == NO_WORD ? -1 : (int)(best & 0xffffffffu);
}

// The items of the node at `depth`, then its rows.
__device__ void write_members(const Buffer& buffer, int depth, int* members) {
  int count = 0;
  bool by_mask = buffer.mask_depth && buffer.mask_depth < depth;
  for (int first = 0; first < (by_mask ? MASK_ITEMS : buffer.n_items); first += LANES) {
    int i = first + lane();
    bool is_member = by_mask ? buffer.frames[depth].mask >> i & 1
                             : i < buffer.n_items && buffer.item_depth[i] >= depth;
    int place = append_place(is_member, count);
    if (is_member) members[place] = by_mask ? buffer.mask_items[i] : buffer.items[i];
  }
  for (int first = 0; first < buffer.n_rows; first += LANES) {
    int at = first + lane();
    bool is_member = at < buffer.n_rows && buffer.settled[at] > 0 && buffer.settled[at] <= depth;
    int place = append_place(is_member, count);
    if (is_member) members[place] = buffer.rows[at];
  }
}
