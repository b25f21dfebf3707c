//go:build !purego

#include "textflag.h"

#define CONSTANT(value, z) MOVQ $value, AX; VPBROADCASTQ AX, z

// The constants of MurmurHash3, and the seed 9001 xor the length 8.
#define CONSTANTS \
	CONSTANT(0x87c37b91114253d5, Z8)  \
	CONSTANT(0x4cf5ad432745937f, Z9)  \
	CONSTANT(0xff51afd7ed558ccd, Z10) \
	CONSTANT(0xc4ceb9fe1a85ec53, Z11) \
	CONSTANT(8993, Z12)

#define FOLD(z) VPSRLQ $33, z, Z2; VPXORQ Z2, z, z
#define MIX(z) FOLD(z); VPMULLQ Z10, z, z; FOLD(z); VPMULLQ Z11, z, z; FOLD(z)

// HASH is sketch.HashInt of the eight items at SI. It leaves H0 in Z0 and H1 in Z1.
#define HASH \
	VMOVDQU64 (SI), Z0    \
	VPMULLQ   Z8, Z0, Z0  \
	VPROLQ    $31, Z0, Z0 \
	VPMULLQ   Z9, Z0, Z0  \
	VPXORQ    Z12, Z0, Z0 \
	VPADDQ    Z12, Z0, Z0 \
	VPADDQ    Z12, Z0, Z1 \
	MIX(Z0)               \
	MIX(Z1)               \
	VPADDQ    Z1, Z0, Z0  \
	VPADDQ    Z0, Z1, Z1

// STORE_CELLS writes to DI the cells of the hashes in Z0 and Z1. Z6 holds the
// rows' bits, Z7 their mask and Z13 one.
#define STORE_CELLS \
	VPORQ    Z13, Z1, Z1 \
	VPLZCNTQ Z1, Z1 \
	VPSLLVQ  Z6, Z1, Z1 \
	VPANDQ   Z7, Z0, Z0 \
	VPORQ    Z1, Z0, Z0 \
	VPMOVQD  Z0, Y0 \
	VMOVDQU  Y0, (DI)

// INDEXES makes a vector of the eight bytes of a number, lowest first.
#define INDEXES(value, x, z) MOVQ $value, AX; VMOVQ AX, x; VPMOVZXBQ x, z

// func hashAVX512(hashes *sketch.Hash, items *int64, vectors int)
TEXT ·hashAVX512(SB), NOSPLIT, $0-24
	MOVQ hashes+0(FP), DI
	MOVQ items+8(FP), SI
	MOVQ vectors+16(FP), CX
	CONSTANTS

	// Z6 and Z7 interleave the halves of the first four hashes, and of the last four.
	INDEXES(0x0b030a0209010800, X6, Z6)
	INDEXES(0x0f070e060d050c04, X7, Z7)

next:
	HASH
	VMOVDQA64 Z0, Z3
	VPERMT2Q  Z1, Z6, Z0
	VPERMT2Q  Z1, Z7, Z3
	VMOVDQU64 Z0, (DI)
	VMOVDQU64 Z3, 64(DI)
	ADDQ      $64, SI
	ADDQ      $128, DI
	DECQ      CX
	JNZ       next
	VZEROUPPER
	RET

// func cellsAVX512(cells *uint32, items *int64, vectors, rowBits, rowMask int)
TEXT ·cellsAVX512(SB), NOSPLIT, $0-40
	MOVQ         cells+0(FP), DI
	MOVQ         items+8(FP), SI
	MOVQ         vectors+16(FP), CX
	MOVQ         rowBits+24(FP), AX
	VPBROADCASTQ AX, Z6
	MOVQ         rowMask+32(FP), AX
	VPBROADCASTQ AX, Z7
	CONSTANTS
	CONSTANT(1, Z13)

next:
	HASH
	STORE_CELLS
	ADDQ     $64, SI
	ADDQ     $32, DI
	DECQ     CX
	JNZ      next
	VZEROUPPER
	RET

// FIELD gathers one field of the eight rows in Z3, Z4 and Z5: first from Z3 and Z4, then the rest.
#define FIELD(first, rest, z) VMOVDQA64 Z3, z; VPERMT2Q Z4, first, z; VPERMT2Q Z5, rest, z

// func splitAVX512(cells *uint32, times *int64, rows *Row, vectors, rowBits, rowMask int)
TEXT ·splitAVX512(SB), NOSPLIT, $0-48
	MOVQ         cells+0(FP), DI
	MOVQ         times+8(FP), DX
	MOVQ         rows+16(FP), SI
	MOVQ         vectors+24(FP), CX
	MOVQ         rowBits+32(FP), AX
	VPBROADCASTQ AX, Z6
	MOVQ         rowMask+40(FP), AX
	VPBROADCASTQ AX, Z7
	CONSTANT(1, Z13)
	INDEXES(0x00000f0c09060300, X0, Z16)
	INDEXES(0x0d0a050403020100, X0, Z17)
	INDEXES(0x0000000d0a070401, X0, Z18)
	INDEXES(0x0e0b080403020100, X0, Z19)
	INDEXES(0x0000000e0b080502, X0, Z20)
	INDEXES(0x0f0c090403020100, X0, Z21)

next:
	VMOVDQU64 (SI), Z3
	VMOVDQU64 64(SI), Z4
	VMOVDQU64 128(SI), Z5
	FIELD(Z16, Z17, Z0)
	FIELD(Z18, Z19, Z1)
	FIELD(Z20, Z21, Z2)
	STORE_CELLS
	VMOVDQU64 Z2, (DX)
	ADDQ      $192, SI
	ADDQ      $32, DI
	ADDQ      $64, DX
	DECQ      CX
	JNZ       next
	VZEROUPPER
	RET

// func paintAVX512(canvas *byte, mask *uint64, vectors int, value byte)
TEXT ·paintAVX512(SB), NOSPLIT, $0-25
	MOVQ         canvas+0(FP), DI
	MOVQ         mask+8(FP), SI
	MOVQ         vectors+16(FP), CX
	MOVBLZX      value+24(FP), AX
	VPBROADCASTB AX, Z0

next:
	KMOVQ     (SI), K1
	VMOVDQU64 (DI), Z1
	VMOVDQU8  Z0, K1, Z1
	VMOVDQU64 Z1, (DI)
	ADDQ      $8, SI
	ADDQ      $64, DI
	DECQ      CX
	JNZ       next
	VZEROUPPER
	RET
