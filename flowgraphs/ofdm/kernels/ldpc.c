/* From bytes to constellation points by the LDPC code, and from soft bits back to bytes. */

#include "modem.h"

#define MESSAGE_COLUMNS 22
#define PUNCTURED_COLUMNS 2
#define CORE_ROWS 4
#define ROWS 24
#define COLUMNS (MESSAGE_COLUMNS + ROWS)
#define MAX_LIFTING 384
#define MAX_DEGREE 19
#define MAX_ITERATIONS 30
#define BELIEF_PER_LEVEL 4
#define OFFSET 7
#define MAX_MESSAGE 500
#define KNOWN_ZERO 8000

/* `LdpcCode`, in ../ldpc_code.py. */
struct code {
    long lifting, blocks, bits, axes;
    TABLE(int32_t, slots);
    TABLE(int32_t, row_starts);
    TABLE(int32_t, columns);
    TABLE(int32_t, shifts);
};

static int is_code(const struct code *c) {
    if (c->row_starts_count != ROWS + 1 || c->row_starts[0]) return 0;
    for (long row = 0; row < ROWS; row++) {
        long degree = (long)c->row_starts[row + 1] - c->row_starts[row];
        if (degree < 2 || degree > MAX_DEGREE) return 0;
    }
    long entries = c->row_starts[ROWS];
    return c->lifting > 0 && c->lifting <= MAX_LIFTING && c->lifting % 16 == 0 && c->blocks > 0 &&
           is_constellation(c->bits) && c->axes > 0 && c->axes <= 2 * MAX_FFT_SIZE &&
           c->slots_count > 0 && c->slots_count <= c->axes &&
           all_within(c->slots, c->slots_count, 0, c->axes - 1) && c->columns_count == entries &&
           all_within(c->columns, entries, 0, COLUMNS - 1) && c->shifts_count == entries &&
           all_within(c->shifts, entries, 0, c->lifting - 1);
}

/* How one frame's bits are shared out. */
struct frame {
    long rows, planes, plane_bits, stride, block_bytes;
};

static long gcd(long a, long b) { return b ? gcd(b, a % b) : a; }

static long measure(const struct code *code, long rows, long bytes, struct frame *frame) {
    long total = rows * code->slots_count, stride = total * 382 / 1000;
    REQUIRE(rows > 0 && rows <= MAX_SYMBOLS && bytes >= code->blocks);
    while (gcd(stride, total) != 1) stride++;
    *frame = (struct frame){rows, bits_per_axis(code->bits), total, stride,
                            (bytes + code->blocks - 1) / code->blocks};
    REQUIRE(8 * frame->block_bytes <= MESSAGE_COLUMNS * code->lifting);
    REQUIRE(total * frame->planes >= 8 * bytes);
    return 0;
}

/* Where the bits of a row's slots lie in a plane. `next` is carried from row to row. */
static void locate(const struct frame *frame, long slots, long *next, int32_t *places) {
    for (long n = 0; n < slots; n++) {
        places[n] = *next;
        *next += frame->stride - (*next + frame->stride >= frame->plane_bits) * frame->plane_bits;
    }
}

/* A stretch of a codeword that is sent without a break. */
struct run {
    long first, count;
};

/* The next of them within one column, when `left` bits are still to be sent. */
static struct run next_run(struct run last, long size, long message_bits, long left) {
    long first = last.first + last.count;
    if (first < PUNCTURED_COLUMNS * size || first == COLUMNS * size) first = PUNCTURED_COLUMNS * size;
    if (first >= message_bits && first < MESSAGE_COLUMNS * size) first = MESSAGE_COLUMNS * size;
    long count = MIN(size - first % size, left);
    return (struct run){first, first < message_bits ? MIN(count, message_bits - first) : count};
}

/* Each column is kept twice over, so that any turn of it lies in one piece. */
typedef uint8_t bit_column[2 * MAX_LIFTING];

static void add_row(const struct code *code, long row, const bit_column *word, uint8_t *sums) {
    for (long entry = code->row_starts[row]; entry < code->row_starts[row + 1]; entry++) {
        const uint8_t *bits = word[code->columns[entry]] + code->shifts[entry];
        for (long n = 0, size = code->lifting; n < size; n++) sums[n] ^= bits[n];
    }
}

static void set_column(uint8_t *column, const uint8_t *bits, long size, long shift) {
    memcpy(column + shift, bits, size - shift);
    memcpy(column, bits + size - shift, shift);
    memcpy(column + size, column, size);
}

static void find_codeword(const struct code *code, ARRAY(const uint8_t, octets), bit_column *word) {
    long size = code->lifting, shift = 0;
    memset(word, 0, COLUMNS * sizeof *word);
    for (long column = 0, n = 0; n < octets_count; column++) {
        for (long k = 0; k < size && n < octets_count; k += 8, n++)
            for (int bit = 0; bit < 8; bit++) word[column][k + bit] = octets[n] >> (7 - bit) & 1;
        memcpy(word[column] + size, word[column], size);
    }
    uint8_t sums[MAX_LIFTING] = {0};
    for (long row = 0; row < CORE_ROWS; row++) add_row(code, row, word, sums);
    for (long entry = 0; entry < code->row_starts[CORE_ROWS]; entry++)
        if (code->columns[entry] == MESSAGE_COLUMNS) shift ^= code->shifts[entry];
    set_column(word[MESSAGE_COLUMNS], sums, size, shift % size);
    for (long row = 0; row < ROWS; row++) {
        if (row == CORE_ROWS - 1) continue;
        long last = code->row_starts[row + 1] - 1;
        memset(sums, 0, size);
        add_row(code, row, word, sums);
        set_column(word[code->columns[last]], sums, size, code->shifts[last]);
    }
}

long ldpc_encode(const struct code *code, ARRAY(const uint8_t, octets), ARRAY(sample, points)) {
    struct frame frame;
    REQUIRE(is_code(code) && 2 * points_count % code->axes == 0);
    TRY(measure(code, 2 * points_count / code->axes, octets_count, &frame));
    long size = code->lifting, blocks = code->blocks, total = frame.planes * frame.plane_bits;
    bit_column *word = malloc(COLUMNS * sizeof *word + total);
    REQUIRE(word);
    int8_t *coded = (int8_t *)(word + COLUMNS);
    for (long block = 0; block < blocks; block++) {
        long first = MIN(block * frame.block_bytes, octets_count);
        find_codeword(code, octets + first, MIN(frame.block_bytes, octets_count - first), word);
        struct run run = {0};
        for (long at = block; at < total;) {
            run = next_run(run, size, 8 * frame.block_bytes, (total - at + blocks - 1) / blocks);
            const uint8_t *bits = word[run.first / size] + run.first % size;
            for (long n = 0; n < run.count; n++, at += blocks) coded[at] = 2 * bits[n] - 1;
        }
    }
    for (long row = 0, next = 0; row < frame.rows; row++) {
        int8_t signs[MAX_ROW];
        int32_t places[2 * MAX_FFT_SIZE];
        locate(&frame, code->slots_count, &next, places);
        memset(signs, 0, frame.planes * code->axes);
        for (long plane = 0; plane < frame.planes; plane++) {
            const int8_t *from = coded + plane * frame.plane_bits;
            int8_t *to = signs + plane * code->axes;
            const int32_t *slots = code->slots;
            for (long n = 0, count = code->slots_count; n < count; n++) to[slots[n]] = from[places[n]];
        }
        map_planes(signs, code->axes, code->bits, (float *)points + row * code->axes);
    }
    free(word);
    return 0;
}

/* The decoder works on so many of a row's checks at once. */
#ifdef __AVX2__
#define WIDTH 16
#else
#define WIDTH 8
#endif
typedef int16_t beliefs __attribute__((vector_size(2 * WIDTH), aligned(2), may_alias));
typedef int16_t belief_column[2 * MAX_LIFTING + WIDTH]; /* The spare keeps cache sets apart. */

static inline beliefs lesser(beliefs a, beliefs b) {
    for (int n = 0; n < WIDTH; n++) a[n] = MIN(a[n], b[n]);
    return a;
}

static inline beliefs greater(beliefs a, beliefs b) {
    for (int n = 0; n < WIDTH; n++) a[n] = MAX(a[n], b[n]);
    return a;
}

static inline beliefs size_of(beliefs a) { return greater(a, -a); }

/* One layer. Returns where the next row's messages begin. */
static beliefs *update_row(const struct code *code, long row, belief_column *word,
                           beliefs *messages) {
    long size = code->lifting, first = code->row_starts[row];
    long degree = code->row_starts[row + 1] - first;
    const int32_t *columns = code->columns + first, *shifts = code->shifts + first;
    const beliefs zero = {0};
    int16_t *bits[MAX_DEGREE];
    for (long k = 0; k < degree; k++) bits[k] = word[columns[k]] + shifts[k];
    for (long n = 0; n < size; n += WIDTH, messages += degree) {
        beliefs others[MAX_DEGREE], signs = zero;
        beliefs least = zero + (MAX_MESSAGE + OFFSET), second = least;
        for (long k = 0; k < degree; k++) {
            others[k] = *(beliefs *)(bits[k] + n) - messages[k];
            signs ^= others[k];
            second = lesser(second, greater(least, size_of(others[k])));
            least = lesser(least, size_of(others[k]));
        }
        beliefs usual = greater(least - OFFSET, zero);
        beliefs change = usual ^ greater(second - OFFSET, zero); /* for the least sure bit */
        for (long k = 0; k < degree; k++) {
            beliefs is_one = (signs ^ others[k]) >> 15;
            beliefs message = usual ^ (change & (size_of(others[k]) == least));
            messages[k] = message = (message ^ is_one) - is_one;
            *(beliefs *)(bits[k] + n) = others[k] + message;
        }
    }
    for (long k = 0; k < degree; k++) {
        int16_t *column = word[columns[k]];
        memcpy(column, column + size, shifts[k] * sizeof *column);
        memcpy(bits[k] + size, bits[k], (size - shifts[k]) * sizeof *column);
    }
    return messages;
}

static int core_holds(const struct code *code, const belief_column *word) {
    for (long row = 0; row < CORE_ROWS; row++) {
        beliefs broken = {0};
        for (long n = 0; n < code->lifting; n += WIDTH) {
            beliefs signs = {0};
            for (long entry = code->row_starts[row]; entry < code->row_starts[row + 1]; entry++) {
                beliefs bits = *(beliefs *)(word[code->columns[entry]] + code->shifts[entry] + n);
                signs ^= bits, broken |= bits == 0;
            }
            broken |= signs;
        }
        for (int n = 0; n < WIDTH; n++)
            if (broken[n] < 0) return 0;
    }
    return 1;
}

/* A block's first beliefs, from every `blocks`th of the levels. Returns how many rows have any. */
static long believe(const struct code *code, ARRAY(const int8_t, heard), long message_bits,
                    belief_column *word) {
    long size = code->lifting, blocks = code->blocks, rows = CORE_ROWS;
    for (long column = 0; column < COLUMNS; column++) memset(word[column], 0, size * sizeof **word);
    struct run run = {0};
    for (long at = 0; at < heard_count;) {
        run = next_run(run, size, message_bits, (heard_count - at + blocks - 1) / blocks);
        int16_t *sums = word[run.first / size] + run.first % size;
        for (long n = 0; n < run.count; n++, at += blocks) sums[n] -= heard[at];
        rows = MAX(rows, run.first / size + 1 - MESSAGE_COLUMNS);
    }
    for (long column = 0; column < MESSAGE_COLUMNS + rows; column++) {
        int16_t *bits = word[column], most = MAX_MESSAGE / BELIEF_PER_LEVEL;
        for (long n = 0; n < size; n++) bits[n] = BELIEF_PER_LEVEL * MAX(-most, MIN(bits[n], most));
        for (long n = MAX(message_bits - column * size, 0); n < size && column < MESSAGE_COLUMNS; n++)
            bits[n] = KNOWN_ZERO;
        memcpy(bits + size, bits, size * sizeof *bits);
    }
    return rows;
}

static long iterate(const struct code *code, long rows, belief_column *word, beliefs *messages) {
    memset(messages, 0, code->row_starts[rows] * code->lifting * sizeof(int16_t));
    for (long iteration = 1; iteration <= MAX_ITERATIONS; iteration++) {
        beliefs *next = messages;
        for (long row = 0; row < rows; row++) next = update_row(code, row, word, next);
        if (core_holds(code, word)) return iteration;
    }
    return 0;
}

static void read_message(const belief_column *word, long size, ARRAY(uint8_t, octets)) {
    for (long column = 0, n = 0; n < octets_count; column++)
        for (long k = 0; k < size && n < octets_count; k += 8, n++)
            for (int bit = 0; bit < 8; bit++) octets[n] |= (word[column][k + bit] < 0) << (7 - bit);
}

long ldpc_decode(const struct code *code, ARRAY(const int8_t, levels), ARRAY(uint8_t, octets)) {
    struct frame frame;
    REQUIRE(is_code(code));
    TRY(measure(code, levels_count / (code->axes * bits_per_axis(code->bits)), octets_count, &frame));
    long total = frame.planes * frame.plane_bits, message_count = code->columns_count * code->lifting;
    belief_column *word = calloc(1, COLUMNS * sizeof *word + message_count * sizeof(int16_t) + total);
    REQUIRE(word);
    int16_t *messages = (int16_t *)(word + COLUMNS);
    int8_t *heard = (int8_t *)(messages + message_count);
    for (long row = 0, next = 0; row < frame.rows; row++) {
        int32_t places[2 * MAX_FFT_SIZE];
        locate(&frame, code->slots_count, &next, places);
        for (long plane = 0; plane < frame.planes; plane++, levels += code->axes) {
            int8_t *to = heard + plane * frame.plane_bits;
            const int32_t *slots = code->slots;
            for (long n = 0, count = code->slots_count; n < count; n++) to[places[n]] = levels[slots[n]];
        }
    }
    memset(octets, 0, octets_count);
    long all_iterations = 0, iterations = 1;
    for (long block = 0; block < code->blocks && iterations; block++) {
        long rows = believe(code, heard + block, total - block, 8 * frame.block_bytes, word);
        long first = MIN(block * frame.block_bytes, octets_count);
        iterations = iterate(code, rows, word, (beliefs *)messages);
        all_iterations += iterations ? iterations : MAX_ITERATIONS;
        if (iterations)
            read_message(word, code->lifting, octets + first,
                         MIN(frame.block_bytes, octets_count - first));
    }
    free(word);
    return all_iterations;
}
