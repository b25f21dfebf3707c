//go:build !purego

#include "textflag.h"

// SPREAD fills a vector with the low byte of AX.
#define SPREAD(vector) \
	IMUL3L $0x01010101, AX, AX \
	MOVD   AX, vector          \
	PSHUFD $0, vector, vector

// QUARTER stores 16 bits that say which bytes of text are the wanted one.
#define QUARTER(text, wanted, offset) \
	MOVO     text, X8   \
	PCMPEQB  wanted, X8 \
	PMOVMSKB X8, AX     \
	MOVW     AX, (offset)(DI)

#define MARK(wanted, offset) \
	QUARTER(X0, wanted, offset+0) \
	QUARTER(X1, wanted, offset+2) \
	QUARTER(X2, wanted, offset+4) \
	QUARTER(X3, wanted, offset+6)

// func markBytes(into []marks, text []byte, delimiter byte)
TEXT ·markBytes(SB), NOSPLIT, $0-49
	MOVQ    into_base+0(FP), DI
	MOVQ    into_len+8(FP), CX
	MOVQ    text_base+24(FP), SI
	MOVBLZX delimiter+48(FP), AX
	SPREAD(X4)
	MOVL    $0x0a, AX // LF
	SPREAD(X5)
	MOVL    $0x0d, AX // CR
	SPREAD(X6)
	MOVL    $0x22, AX // a quote
	SPREAD(X7)
	TESTQ   CX, CX
	JZ      done

next:
	MOVOU 0(SI), X0
	MOVOU 16(SI), X1
	MOVOU 32(SI), X2
	MOVOU 48(SI), X3
	MARK(X4, 0)
	MARK(X5, 8)
	MARK(X6, 16)
	MARK(X7, 24)
	ADDQ  $64, SI
	ADDQ  $32, DI
	DECQ  CX
	JNZ   next

done:
	RET
