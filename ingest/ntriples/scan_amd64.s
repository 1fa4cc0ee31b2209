//go:build !purego

#include "textflag.h"

DATA lowNibbles<>+0(SB)/4, $0x0f0f0f0f
GLOBL lowNibbles<>(SB), RODATA|NOPTR, $4

// func scanAVX2(text []byte, stops *byteSet) (length int, ascii bool)
TEXT ·scanAVX2(SB), NOSPLIT, $0-41
	MOVQ           text_base+0(FP), SI
	MOVQ           text_len+8(FP), DX
	MOVQ           stops+24(FP), AX
	VBROADCASTI128 (AX), Y0             // byLow
	VBROADCASTI128 16(AX), Y1           // byHigh
	VPBROADCASTD   lowNibbles<>(SB), Y2
	VPXOR          Y3, Y3, Y3
	SUBQ           $32, DX              // offset of the last whole vector
	XORL           DI, DI               // offset of this vector
	XORL           R8, R8               // high bits of the run so far

vector:
	VMOVDQU   (SI)(DI*1), Y4
	VPMOVMSKB Y4, BX
	VPSRLW    $4, Y4, Y5
	VPAND     Y2, Y4, Y4
	VPAND     Y2, Y5, Y5
	VPSHUFB   Y4, Y0, Y4
	VPSHUFB   Y5, Y1, Y5
	VPAND     Y4, Y5, Y4
	VPCMPEQB  Y3, Y4, Y4
	VPMOVMSKB Y4, AX
	XORL      $-1, AX        // a bit for each stop
	JNZ       stop
	ORL       BX, R8
	ADDQ      $32, DI
	CMPQ      DI, DX
	JLE       vector

	// Step back over bytes known not to stop, so as never to read past the end.
	LEAQ 32(DX), CX
	CMPQ DI, CX
	JEQ  done
	MOVQ DX, DI
	JMP  vector

stop:
	TZCNTL AX, CX
	ADDQ   CX, DI
	LEAL   -1(AX), CX
	ANDNL  CX, AX, CX // the bytes before the first stop
	ANDL   CX, BX
	ORL    BX, R8

done:
	MOVQ  DI, length+32(FP)
	TESTL R8, R8
	SETEQ ascii+40(FP)
	VZEROUPPER
	RET
