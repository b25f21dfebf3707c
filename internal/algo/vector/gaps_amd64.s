//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func expandGaps(bitmap *uint64, limit int, data *byte, unaryBit, endBit int, masks *gapMasks) (end uint64)
//
// R8 and R9 are the next unary bit and the next low bit, and R10 is the position
// in the bitmap.
TEXT ·expandGaps(SB), NOSPLIT, $0-56
	MOVQ bitmap+0(FP), DI
	MOVQ data+16(FP), SI
	MOVQ unaryBit+24(FP), R8
	MOVQ masks+40(FP), R11
	XORL R9, R9
	XORL R10, R10
	MOVQ $0, end+48(FP)

chunk:
	// AX is a chunk of the unary block, which starts on a whole byte.
	MOVQ    endBit+32(FP), CX
	SUBQ    R8, CX
	JLE     done
	MOVQ    gapMasks_chunkBits(R11), DX
	CMPQ    CX, DX
	CMOVQGT DX, CX
	MOVQ    R8, AX
	SHRQ    $3, AX
	BZHIQ   CX, (SI)(AX*1), AX
	ADDQ    DX, R8

	// BX is the complement of its low bits.
	MOVQ    R9, BX
	SHRQ    $3, BX
	MOVQ    R9, CX
	ANDQ    $7, CX
	SHRXQ   CX, (SI)(BX*1), BX
	NOTQ    BX
	POPCNTQ AX, CX
	IMULQ   gapMasks_k(R11), CX
	ADDQ    CX, R9

	// R12 is the slots to remove.
	XORL R12, R12
	XORL CX, CX

plane:
	PEXTQ gapMasks_firstPlane(R11), BX, DX
	PDEPQ AX, DX, DX
	PDEPQ gapMasks_firstSlots(R11), DX, DX
	IMULQ gapMasks_drop(R11)(CX*8), DX
	ORQ   DX, R12
	SHRQ  $1, BX
	INCQ  CX
	CMPQ  CX, gapMasks_k(R11)
	JLT   plane

	// AX becomes the next R12 bits of the bitmap.
	NOTQ    R12
	PDEPQ   gapMasks_lastSlots(R11), AX, AX
	PEXTQ   R12, AX, AX
	POPCNTQ R12, R12
	BSRQ    AX, BX
	JZ      advance
	ADDQ    R10, BX
	LEAQ    1(BX), DX
	MOVQ    DX, end+48(FP)
	CMPQ    DX, limit+8(FP)
	JHI     done

	// They fall in the word at R10, and perhaps the next, where the last of them is.
	MOVQ  R10, CX
	SHRQ  $6, CX
	SHLXQ R10, AX, DX
	ORQ   DX, (DI)(CX*8)
	MOVQ  R10, CX
	NOTQ  CX
	SHRQ  $1, AX
	SHRXQ CX, AX, AX
	SHRQ  $6, BX
	ORQ   AX, (DI)(BX*8)

advance:
	ADDQ R12, R10
	JMP  chunk

done:
	RET
