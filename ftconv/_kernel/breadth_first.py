"""The conjunction of two large BDDs, a level at a time.

The recursion of `bdd.conjoin` waits for the main memory at every step. Here all pairs of operands of a
level are gathered first, so that equal ones meet in a table that fits the processor's cache, and no
access waits for the one before. Reference: Ochi, Yasuoka and Yajima, "Breadth-first manipulation of very
large binary-decision diagrams" (1993).

A *pair* is two words. They hold its operands; then, on the way down, a *link* for its high and its low
side; and on the way up the first becomes its result. A link is an edge, or _TO_PAIR plus a pair's number.
A *request* is three words: two operands, and the word of a pair that is to link to their conjunction.
The requests of a level wait in a chain of *blocks*, each of which begins with the place of the next.
"""

from typing import Any

import cython

if not cython.compiled:
    from ftconv._kernel.arrays import lengthened, words, zeros
    from ftconv._kernel.node_table import NodeTable

_TO_PAIR = cython.declare(cython.uint, 1 << 31)
_BLOCK = cython.declare(cython.Py_ssize_t, 64)  # words: one, and 21 requests
_MOST_WORDS = 1 << 31  # of pairs, and of blocks
_PAIRS_A_STEP = 2
_PAIRS_A_REPORT = cython.declare(cython.Py_ssize_t, 4096)


@cython.final
@cython.cclass
class Conjunction:
    """f and g, in a table of so many levels. It is void once the table has collected its garbage."""

    table: NodeTable
    stores: dict[str, Any]
    pairs: cython.p_uint
    blocks: cython.p_uint
    slots: cython.p_uint  # the hash table of one level
    waiting: cython.p_uint  # by level: the number of its requests
    ends: cython.p_uint  # by level: the place after its last request
    starts: cython.p_uint  # by level: its first pair
    pair_room: cython.Py_ssize_t
    block_room: cython.Py_ssize_t
    slot_room: cython.Py_ssize_t
    blocks_end: cython.Py_ssize_t
    free_block: cython.Py_ssize_t
    levels: cython.Py_ssize_t
    gathered: cython.Py_ssize_t  # the number of levels that have their pairs
    split: cython.Py_ssize_t  # that have their links
    open: cython.Py_ssize_t  # that lack their results
    unreported: cython.Py_ssize_t

    def __init__(self, table: NodeTable, f: cython.uint, g: cython.uint, levels: int) -> None:
        self.table = table
        self.levels = self.open = levels
        self.gathered = self.split = self.unreported = self.free_block = 0
        self.pair_room = self.block_room = self.slot_room = 0
        self.blocks_end = _BLOCK  # as place 0 ends a chain
        self.stores = {name: zeros("I", levels + 1, table.meter) for name in ("waiting", "ends", "starts")}
        self.waiting = words(self.stores["waiting"])
        self.ends = words(self.stores["ends"])
        self.starts = words(self.stores["starts"])
        self.starts[0] = 1  # pair 0 links to the whole
        self._room_for_pairs(1)
        self._room_for_requests(1)
        self._request(f, g, 0)

    def result(self) -> int:
        """The edge to the conjunction. If the meter raises, a later call goes on where this one stopped."""
        while self.split < self.levels:
            if self.gathered == self.split:
                self._gather(self.gathered)
                self.gathered += 1
            self.unreported += self._split(self.split)
            self.split += 1
            if self.unreported >= _PAIRS_A_REPORT:
                self._report()
        self.stores.pop("blocks", None)
        self.table.chain()
        first_new: cython.Py_ssize_t = self.table.size
        while self.open:
            width: cython.Py_ssize_t = self._join(self.open - 1, first_new)
            self.open -= 1
            if width >= _PAIRS_A_REPORT:
                self._report()
        return _followed(self.pairs, self.pairs[0])

    def _report(self) -> None:
        steps, self.unreported = self.unreported // _PAIRS_A_STEP, 0
        self.table.steps += steps
        self.table.meter.spend(steps)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _request(self, one: cython.uint, other: cython.uint, word: cython.Py_ssize_t) -> cython.void:
        """See to it that this word of the pairs will link to the conjunction of two edges."""
        f: cython.uint = min(one, other)
        g: cython.uint = max(one, other)
        if f == 0 or f == g ^ 1:
            self.pairs[word] = 0
            return
        if f == 1 or f == g:
            self.pairs[word] = g
            return
        at_f: cython.Py_ssize_t = f >> 1
        at_g: cython.Py_ssize_t = g >> 1
        level: cython.Py_ssize_t = min(self.table.nodes[4 * at_f], self.table.nodes[4 * at_g])
        blocks: cython.p_uint = self.blocks
        end: cython.Py_ssize_t = self.ends[level]
        if end & (_BLOCK - 1) == 0:
            block: cython.Py_ssize_t = self.free_block
            if block:
                self.free_block = blocks[block]
            else:
                block = self.blocks_end
                self.blocks_end += _BLOCK
            blocks[block] = end
            end = block + 1
        blocks[end], blocks[end + 1], blocks[end + 2] = f, g, word
        self.ends[level] = end + 3
        self.waiting[level] += 1

    @cython.cfunc
    def _gather(self, level: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Make one pair of all equal requests of a level."""
        count: cython.Py_ssize_t = self.starts[level]
        self._room_for_pairs(count + self.waiting[level])
        mask: cython.Py_ssize_t = self._empty_slots(self.waiting[level])
        pairs: cython.p_uint = self.pairs
        blocks: cython.p_uint = self.blocks
        slots: cython.p_uint = self.slots
        end: cython.Py_ssize_t = self.ends[level]
        at: cython.Py_ssize_t
        while end:
            block: cython.Py_ssize_t = (end - 1) & -_BLOCK
            for at in range(block + 1, end, 3):
                f: cython.uint = blocks[at]
                g: cython.uint = blocks[at + 1]
                slot: cython.Py_ssize_t = _mix(f, g) & mask
                pair: cython.Py_ssize_t = slots[slot]
                while pair and (pairs[2 * pair] != f or pairs[2 * pair + 1] != g):
                    slot = (slot + 1) & mask
                    pair = slots[slot]
                if not pair:
                    pair = count
                    count += 1
                    slots[slot], pairs[2 * pair], pairs[2 * pair + 1] = pair, f, g
                pairs[blocks[at + 2]] = _TO_PAIR + pair
            end = blocks[block]
            blocks[block], self.free_block = self.free_block, block
        self.starts[level + 1] = count
        return 0

    @cython.cfunc
    def _split(self, level: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Request both sides of each pair of a level, and return the number of pairs."""
        width: cython.Py_ssize_t = self.starts[level + 1] - self.starts[level]
        self._room_for_requests(2 * width)
        nodes: cython.p_uint = self.table.nodes
        pair: cython.Py_ssize_t
        for pair in range(self.starts[level], self.starts[level + 1]):
            f: cython.uint = self.pairs[2 * pair]
            g: cython.uint = self.pairs[2 * pair + 1]
            self._request(_side(nodes, f, level, 1), _side(nodes, g, level, 1), 2 * pair)
            self._request(_side(nodes, f, level, 2), _side(nodes, g, level, 2), 2 * pair + 1)
        return width

    @cython.cfunc
    def _join(self, level: cython.Py_ssize_t, first_new: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Give each pair of a level its result, and return the number of pairs.

        The nodes from `first_new` on are not chained. They lie below this level and have no parent in it yet.
        """
        table: NodeTable = self.table
        width: cython.Py_ssize_t = self.starts[level + 1] - self.starts[level]
        table.make_room(width)
        mask: cython.Py_ssize_t = self._empty_slots(width)
        nodes: cython.p_uint = table.nodes
        pairs: cython.p_uint = self.pairs
        slots: cython.p_uint = self.slots
        pair: cython.Py_ssize_t
        for pair in range(self.starts[level], self.starts[level + 1]):
            pairs[2 * pair] = _followed(pairs, pairs[2 * pair])
            pairs[2 * pair + 1] = _followed(pairs, pairs[2 * pair + 1])
        for pair in range(self.starts[level], self.starts[level + 1]):
            sign: cython.uint = pairs[2 * pair + 1] & 1
            high: cython.uint = pairs[2 * pair] ^ sign
            low: cython.uint = pairs[2 * pair + 1] ^ sign
            if high == low:
                continue
            older: cython.uint = table.find(level, high, low) if max(high, low) >> 1 < first_new else 0
            if older:
                pairs[2 * pair] = older | sign
                continue
            slot: cython.Py_ssize_t = _mix(high, low) & mask
            at: cython.Py_ssize_t = slots[slot]
            while at and (nodes[4 * at + 1] != high or nodes[4 * at + 2] != low):
                slot = (slot + 1) & mask
                at = slots[slot]
            if not at:
                at = table.add(level, high, low) >> 1
                slots[slot] = at
            pairs[2 * pair] = 2 * at | sign
        return width

    @cython.cfunc
    def _empty_slots(self, most: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Clear the hash table for so many entries, and return its mask."""
        size: cython.Py_ssize_t = 1
        while size < 2 * most:
            size *= 2
        if size > self.slot_room:
            self.stores["slots"] = zeros("I", size, self.table.meter)
            self.slots, self.slot_room = words(self.stores["slots"]), size
        slots: cython.p_uint = self.slots
        slot: cython.Py_ssize_t
        for slot in range(size):
            slots[slot] = 0
        return size - 1

    @cython.cfunc
    def _room_for_pairs(self, count: cython.Py_ssize_t) -> cython.Py_ssize_t:
        if 2 * count > self.pair_room:
            store: Any = self._grown("pairs", 2 * count)
            self.pairs, self.pair_room = words(store), len(store)
        return 0

    @cython.cfunc
    def _room_for_requests(self, count: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """For so many more, at whatever levels."""
        new_blocks: cython.Py_ssize_t = count // (_BLOCK // 3) + min(count, self.levels)
        if self.blocks_end + _BLOCK * new_blocks > self.block_room:
            store: Any = self._grown("blocks", self.blocks_end + _BLOCK * new_blocks)
            self.blocks, self.block_room = words(store), len(store)
        return 0

    def _grown(self, name: str, needed: int) -> Any:
        if needed > _MOST_WORDS:
            raise MemoryError
        meter = self.table.meter
        store = self.stores.get(name)
        store = zeros("I", needed, meter) if store is None else lengthened(store, 2 * needed, meter)
        self.stores[name] = store
        return store


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _side(
    nodes: cython.p_uint, edge: cython.uint, level: cython.uint, word: cython.Py_ssize_t
) -> cython.uint:
    """An edge's function where the variable of a level, not below its top, is true (word 1) or false (2)."""
    at: cython.Py_ssize_t = edge >> 1
    child: cython.uint = nodes[4 * at + word] ^ (edge & 1)
    return child if nodes[4 * at] == level else edge


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _followed(pairs: cython.p_uint, link: cython.uint) -> cython.uint:
    """The edge that a link stands for, once the levels below have their results."""
    return pairs[2 * (link - _TO_PAIR)] if link >= _TO_PAIR else link


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _mix(a: cython.ulonglong, b: cython.ulonglong) -> cython.Py_ssize_t:
    """A hash, of bits that are the same whether the products wrap around, as in C, or not."""
    return ((a * 0x2545F491 + b) * 0x61C88647 * 0x4F1BBCDD >> 32) & 0x7FFFFFFF
