//go:build !purego

#include "textflag.h"

// These are the loops of avx512_amd64.s, four lanes wide. AVX2 has no 64-bit product
// and no count of leading zeros, so both are put together from what it has.

#define CONSTANT(name, value) \
	DATA name<>+0(SB)/8, $value  \
	DATA name<>+8(SB)/8, $value  \
	DATA name<>+16(SB)/8, $value \
	DATA name<>+24(SB)/8, $value \
	GLOBL name<>(SB), RODATA|NOPTR, $32

// The constants of MurmurHash3, each with its high half, and the seed 9001 xor the length 8.
CONSTANT(c1, 0x87c37b91114253d5)
CONSTANT(c1High, 0x87c37b91)
CONSTANT(c2, 0x4cf5ad432745937f)
CONSTANT(c2High, 0x4cf5ad43)
CONSTANT(m1, 0xff51afd7ed558ccd)
CONSTANT(m1High, 0xff51afd7)
CONSTANT(m2, 0xc4ceb9fe1a85ec53)
CONSTANT(m2High, 0xc4ceb9fe)
CONSTANT(seed, 8993)

CONSTANT(one, 1)
CONSTANT(two52, 0x4330000000000000) // as doubles
CONSTANT(two84, 0x4530000000000000)
CONSTANT(topExponent, 1086) // that of 2⁶³
CONSTANT(byteBits, 0x8040201008040201)

// TIMES multiplies y by a constant, from the products of their halves. It spoils Y4 and Y5.
#define TIMES(low, high, y) \
	VPSRLQ   $32, y, Y4        \
	VPMULUDQ high<>(SB), y, Y5 \
	VPMULUDQ low<>(SB), Y4, Y4 \
	VPMULUDQ low<>(SB), y, y   \
	VPADDQ   Y5, Y4, Y4        \
	VPSLLQ   $32, Y4, Y4       \
	VPADDQ   Y4, y, y

#define FOLD(y) VPSRLQ $33, y, Y4; VPXOR Y4, y, y
#define FOLD_ALL FOLD(Y0); FOLD(Y1); FOLD(Y2); FOLD(Y3)
#define TIMES_ALL(low, high) TIMES(low, high, Y0); TIMES(low, high, Y1); TIMES(low, high, Y2); TIMES(low, high, Y3)
#define ROTATE(y) VPSLLQ $31, y, Y4; VPSRLQ $33, y, y; VPOR Y4, y, y
#define SEED(h0, h1) VPXOR seed<>(SB), h0, h0; VPADDQ seed<>(SB), h0, h0; VPADDQ seed<>(SB), h0, h1
#define CROSS(h0, h1) VPADDQ h1, h0, h0; VPADDQ h0, h1, h1

// HASH is sketch.HashInt of the eight items at SI. It leaves H0 and H1 of the first four in
// Y0 and Y1, and of the rest in Y2 and Y3. They take turns, so that neither waits for a product.
#define HASH \
	VMOVDQU (SI), Y0      \
	VMOVDQU 32(SI), Y2    \
	TIMES(c1, c1High, Y0) \
	TIMES(c1, c1High, Y2) \
	ROTATE(Y0)            \
	ROTATE(Y2)            \
	TIMES(c2, c2High, Y0) \
	TIMES(c2, c2High, Y2) \
	SEED(Y0, Y1)          \
	SEED(Y2, Y3)          \
	FOLD_ALL              \
	TIMES_ALL(m1, m1High) \
	FOLD_ALL              \
	TIMES_ALL(m2, m2High) \
	FOLD_ALL              \
	CROSS(Y0, Y1)         \
	CROSS(Y2, Y3)

// CELLS leaves the cells of four hashes in h0. Y6 holds the rows' bits and Y7 their mask.
// Each half of H1 becomes a double, exactly, and the larger one's exponent gives the level.
#define CELLS(h0, h1) \
	VPSRLQ   $32, h1, Y4                \
	VPOR     two84<>(SB), Y4, Y4        \
	VSUBPD   two84<>(SB), Y4, Y4        \
	VPOR     one<>(SB), h1, h1          \
	VPBLENDD $0xaa, two52<>(SB), h1, h1 \
	VSUBPD   two52<>(SB), h1, h1        \
	VMAXPD   Y4, h1, h1                 \
	VPSRLQ   $52, h1, h1                \
	VMOVDQU  topExponent<>(SB), Y4      \
	VPSUBQ   h1, Y4, h1                 \
	VPSLLVQ  Y6, h1, h1                 \
	VPAND    Y7, h0, h0                 \
	VPOR     h1, h0, h0

// STORE_CELLS writes to DI the cells of the hashes that HASH leaves.
#define STORE_CELLS \
	CELLS(Y0, Y1)             \
	CELLS(Y2, Y3)             \
	VSHUFPS $0x88, Y2, Y0, Y0 \
	VPERMQ  $0xd8, Y0, Y0     \
	VMOVDQU Y0, (DI)

#define STORE_HASHES(h0, h1, at) \
	VPUNPCKLQDQ h1, h0, Y4        \
	VPUNPCKHQDQ h1, h0, Y5        \
	VPERM2I128  $0x20, Y5, Y4, h0 \
	VPERM2I128  $0x31, Y5, Y4, h1 \
	VMOVDQU     h0, at(DI)        \
	VMOVDQU     h1, (at+32)(DI)

// func hashAVX2(hashes *sketch.Hash, items *int64, vectors int)
TEXT ·hashAVX2(SB), NOSPLIT, $0-24
	MOVQ hashes+0(FP), DI
	MOVQ items+8(FP), SI
	MOVQ vectors+16(FP), CX

next:
	HASH
	STORE_HASHES(Y0, Y1, 0)
	STORE_HASHES(Y2, Y3, 64)
	ADDQ $64, SI
	ADDQ $128, DI
	DECQ CX
	JNZ  next
	VZEROUPPER
	RET

// func cellsAVX2(cells *uint32, items *int64, vectors, rowBits, rowMask int)
TEXT ·cellsAVX2(SB), NOSPLIT, $0-40
	MOVQ         cells+0(FP), DI
	MOVQ         items+8(FP), SI
	MOVQ         vectors+16(FP), CX
	VPBROADCASTQ rowBits+24(FP), Y6
	VPBROADCASTQ rowMask+32(FP), Y7

next:
	HASH
	STORE_CELLS
	ADDQ $64, SI
	ADDQ $32, DI
	DECQ CX
	JNZ  next
	VZEROUPPER
	RET

// PAIRS loads two neighbouring fields of four rows: those of the even rows into Y4, and of the odd into Y5.
#define PAIRS(at) \
	VMOVDQU     at(SI), X4              \
	VINSERTI128 $1, (at+48)(SI), Y4, Y4 \
	VMOVDQU     (at+24)(SI), X5         \
	VINSERTI128 $1, (at+72)(SI), Y5, Y5

#define SPLIT(h0, h1, rowsAt, timesAt) \
	PAIRS(rowsAt)          \
	VPUNPCKLQDQ Y5, Y4, h0 \
	VPUNPCKHQDQ Y5, Y4, h1 \
	PAIRS((rowsAt+8))      \
	VPUNPCKHQDQ Y5, Y4, Y4 \
	VMOVDQU     Y4, timesAt(DX)

// func splitAVX2(cells *uint32, times *int64, rows *Row, vectors, rowBits, rowMask int)
TEXT ·splitAVX2(SB), NOSPLIT, $0-48
	MOVQ         cells+0(FP), DI
	MOVQ         times+8(FP), DX
	MOVQ         rows+16(FP), SI
	MOVQ         vectors+24(FP), CX
	VPBROADCASTQ rowBits+32(FP), Y6
	VPBROADCASTQ rowMask+40(FP), Y7

next:
	SPLIT(Y0, Y1, 0, 0)
	SPLIT(Y2, Y3, 96, 32)
	STORE_CELLS
	ADDQ $192, SI
	ADDQ $32, DI
	ADDQ $64, DX
	DECQ CX
	JNZ  next
	VZEROUPPER
	RET

// func orAVX2(bitmap, other *uint64, vectors int)
TEXT ·orAVX2(SB), NOSPLIT, $0-24
	MOVQ bitmap+0(FP), DI
	MOVQ other+8(FP), SI
	MOVQ vectors+16(FP), CX

next:
	VMOVDQU (SI), Y0
	VMOVDQU 32(SI), Y1
	VPOR    (DI), Y0, Y0
	VPOR    32(DI), Y1, Y1
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	ADDQ    $64, SI
	ADDQ    $64, DI
	DECQ    CX
	JNZ     next
	VZEROUPPER
	RET

// spread repeats each of a mask's four bytes eight times.
DATA spread<>+0(SB)/8, $0x0000000000000000
DATA spread<>+8(SB)/8, $0x0101010101010101
DATA spread<>+16(SB)/8, $0x0202020202020202
DATA spread<>+24(SB)/8, $0x0303030303030303
GLOBL spread<>(SB), RODATA|NOPTR, $32

#define PAINT(maskAt, at) \
	VPBROADCASTD maskAt(SI), Y1     \
	VPSHUFB      Y6, Y1, Y1         \
	VPAND        Y7, Y1, Y1         \
	VPCMPEQB     Y7, Y1, Y1         \
	VMOVDQU      at(DI), Y2         \
	VPBLENDVB    Y1, Y0, Y2, Y2     \
	VMOVDQU      Y2, at(DI)

// func paintAVX2(canvas *byte, mask *uint64, vectors int, value byte)
TEXT ·paintAVX2(SB), NOSPLIT, $0-25
	MOVQ         canvas+0(FP), DI
	MOVQ         mask+8(FP), SI
	MOVQ         vectors+16(FP), CX
	MOVBLZX      value+24(FP), AX
	VMOVD        AX, X0
	VPBROADCASTB X0, Y0
	VMOVDQU      spread<>(SB), Y6
	VMOVDQU      byteBits<>(SB), Y7

next:
	PAINT(0, 0)
	PAINT(4, 32)
	ADDQ $8, SI
	ADDQ $64, DI
	DECQ CX
	JNZ  next
	VZEROUPPER
	RET
