// The NEON kernels. Their portable twins say what they compute.

#include "textflag.h"

// Go's assembler has few vector instructions on floats. These are encoded as in Arm's Architecture
// Reference Manual, C4.1, and take register numbers in reading order: SUB4(d, a, b) is d = a - b.
// 4 is for four float32, and 2 for two float64.
#define OP(code, d, a, b) WORD $(code | b<<16 | a<<5 | d)
#define ADD4(d, a, b) OP(0x4e20d400, d, a, b)
#define SUB4(d, a, b) OP(0x4ea0d400, d, a, b)
#define MUL4(d, a, b) OP(0x6e20dc00, d, a, b)
#define ATLEAST4(d, a, b) OP(0x6e20e400, d, a, b)
#define NEGATE4(d, a) OP(0x6ea0f800, d, a, 0)
#define FLOAT4(d, a) OP(0x6e21d800, d, a, 0)
#define TIMESINT4(d, a, b) OP(0x4ea09c00, d, a, b)
#define ISZERO4(d, a) OP(0x4ea09800, d, a, 0)
#define ADD2(d, a, b) OP(0x4e60d400, d, a, b)
#define SUB2(d, a, b) OP(0x4ee0d400, d, a, b)
#define MUL2(d, a, b) OP(0x6e60dc00, d, a, b)
#define ATLEAST2(d, a, b) OP(0x6e60e400, d, a, b)
#define NEGATIVE2(d, a) OP(0x4ee0e800, d, a, 0)
#define WIDENLOW(d, a) OP(0x0e617800, d, a, 0)
#define WIDENHIGH(d, a) OP(0x4e617800, d, a, 0)
#define MULADD4(d, a, b) OP(0x4e20cc00, d, a, b)
#define MAX4(d, a, b) OP(0x4e20f400, d, a, b)
#define MAXACROSS4(d, a) OP(0x6e30f800, d, a, 0)
#define ROOT4(d, a) OP(0x6ea1f800, d, a, 0)
#define SIGNEDFLOAT4(d, a) OP(0x4e21d800, d, a, 0)
#define COPY(d, a) OP(0x4ea01c00, d, a, a)
#define LOOKUP(d, pair, bytes) OP(0x4e002000, d, pair, bytes)

#define SPREAD(bits, v) MOVD $bits, R15; VDUP R15, v.S4

// V31 has a bit for each of 8 lanes. BITS turns two masks of four into a byte, in R15.
#define WEIGHTS VMOVQ $0x0008000400020001, $0x0080004000200010, V31
#define BITS(low, high) VUZP1 high.H8, low.H8, V30.H8; VAND V31.B16, V30.B16, V30.B16; VADDV V30.H8, V30; VMOV V30.H[0], R15

// V17 rotates left by 24.
#define SFCSETUP VMOVQ $1, $1, V16; VMOVQ $0x0403020100070605, $0x0c0b0a09080f0e0d, V17
#define SFC(a, b, c, n, word) \
	VADD n.D2, a.D2, word.D2; VADD b.D2, word.D2, word.D2; VADD V16.D2, n.D2, n.D2; \
	VUSHR $11, b.D2, a.D2; VEOR b.B16, a.B16, a.B16; \
	VSHL $3, c.D2, b.D2; VADD c.D2, b.D2, b.D2; \
	VTBL V17.B16, [c.B16], c.B16; VADD word.D2, c.D2, c.D2

// func wordsNEON(state *[4]uint64, dst []uint64)
TEXT ·wordsNEON(SB), NOSPLIT, $0-32
	MOVD  state+0(FP), R0
	MOVD  dst_base+8(FP), R1
	MOVD  dst_len+16(FP), R2
	ADD   $64, R0, R3
	VLD1  (R0), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1  (R3), [V4.D2, V5.D2, V6.D2, V7.D2]
	SFCSETUP
	CBZ   R2, done

words:
	SFC(V0, V2, V4, V6, V8)
	SFC(V1, V3, V5, V7, V9)
	SFC(V0, V2, V4, V6, V10)
	SFC(V1, V3, V5, V7, V11)
	VST1.P [V8.D2, V9.D2, V10.D2, V11.D2], 64(R1)
	SUBS   $8, R2
	BGT    words

done:
	VST1 [V0.D2, V1.D2, V2.D2, V3.D2], (R0)
	VST1 [V4.D2, V5.D2, V6.D2, V7.D2], (R3)
	RET

// INVERT turns four words into normals, and marks those beyond the table, which is V0 to V13.
// The octave is the exponent of a float, modulo 8, and is made into the indices of its four bytes.
#define INVERT(w, beyond) \
	VAND V14.B16, w.B16, V21.B16; ISZERO4(beyond, 21); FLOAT4(21, 21); \
	VSHL $6, V21.S4, V21.S4; VUSHR $29, V21.S4, V21.S4; TIMESINT4(21, 21, 19); VADD V20.S4, V21.S4, V21.S4; \
	VBIT V15.B16, w.B16, V17.B16; SUB4(22, 17, 18); MUL4(23, 22, 22); \
	LOOKUP(24, 12, 21); LOOKUP(25, 10, 21); \
	TERM(24, 8); TERM(25, 6); TERM(24, 4); TERM(25, 2); TERM(24, 0); \
	MUL4(25, 25, 22); ADD4(24, 24, 25); \
	VAND V16.B16, w.B16, w.B16; VEOR V24.B16, w.B16, w.B16
#define TERM(sum, row) MUL4(sum, sum, 23); LOOKUP(30, row, 21); ADD4(sum, sum, 30)

// func invertNEON(t *[7][8]float32, dst []float32, beyond []uint64)
TEXT ·invertNEON(SB), NOSPLIT, $0-56
	MOVD   t+0(FP), R0
	MOVD   dst_base+8(FP), R1
	MOVD   dst_len+16(FP), R2
	MOVD   beyond_base+32(FP), R3
	VLD1.P 64(R0), [V0.S4, V1.S4, V2.S4, V3.S4]
	VLD1.P 64(R0), [V4.S4, V5.S4, V6.S4, V7.S4]
	VLD1.P 64(R0), [V8.S4, V9.S4, V10.S4, V11.S4]
	VLD1   (R0), [V12.S4, V13.S4]
	SPREAD(0x7f800000, V14) // the octave's bits
	SPREAD(0x007fffff, V15) // the place's
	SPREAD(0x80000000, V16)
	SPREAD(0x3f800000, V17) // 1, into which the place is put
	SPREAD(0x3fc00000, V18) // 1.5
	SPREAD(0x04040404, V19)
	SPREAD(0x03020100, V20)
	WEIGHTS
	CBZ    R2, done

lanes:
	VLD1 (R1), [V26.S4, V27.S4]
	INVERT(V26, 28)
	INVERT(V27, 29)
	VST1.P [V26.S4, V27.S4], 32(R1)
	BITS(V28, V29)
	MOVB.P R15, 1(R3)
	SUBS   $8, R2
	BGT    lanes

done:
	RET

// STAGE is one of Horner's rule: d = sum·x + c.
#define STAGE(d, sum, x, c) COPY(d, c); MULADD4(d, sum, x)

// NORMALS stores two vectors of a pair. V18 to V31 have the series. V14 and V15 begin and end
// as 1 and 128, into which the mantissa and the angle are put.
#define NORMALS(own, number, other, at) \
	SIGNEDFLOAT4(6, number); VBIT V10.B16, V6.B16, V14.B16; \
	VSHL $1, V6.S4, V6.S4; VUSHR $24, V6.S4, V6.S4; VSUB V12.S4, V6.S4, V6.S4; SIGNEDFLOAT4(6, 6); SUB4(6, 18, 6); \
	STAGE(7, 23, 14, 22); STAGE(8, 7, 14, 21); STAGE(7, 8, 14, 20); STAGE(8, 7, 14, 19); MULADD4(6, 8, 14); \
	ROOT4(6, 6); MAX4(9, 9, 6); VUSHR $31, own.S4, V7.S4; VSLI $31, V7.S4, V6.S4; \
	VBIT V11.B16, other.B16, V15.B16; SUB4(14, 15, 13); MUL4(15, 14, 14); \
	STAGE(7, 27, 15, 26); STAGE(8, 7, 15, 25); STAGE(7, 8, 15, 24); MUL4(7, 7, 14); MUL4(7, 7, 6); FMOVQ F7, at(R1); \
	STAGE(7, 31, 15, 30); STAGE(8, 7, 15, 29); STAGE(7, 8, 15, 28); MUL4(7, 7, 6); FMOVQ F7, (at+64)(R1); \
	VDUP R4, V14.S4; VDUP R5, V15.S4

// func noiseNEON(state *uint64, dst *float32, rows int, c *series) (longest float32)
TEXT ·noiseNEON(SB), NOSPLIT, $0-36
	MOVD    state+0(FP), R0
	MOVD    dst+8(FP), R1
	MOVD    rows+16(FP), R2
	MOVD    c+24(FP), R3
	FMOVQ   (R0), F0
	FMOVQ   64(R0), F1
	FMOVQ   128(R0), F2
	FMOVQ   192(R0), F3
	VLD2R.P 8(R3), [V18.S4, V19.S4]
	VLD4R.P 16(R3), [V20.S4, V21.S4, V22.S4, V23.S4]
	VLD4R.P 16(R3), [V24.S4, V25.S4, V26.S4, V27.S4]
	VLD4R   (R3), [V28.S4, V29.S4, V30.S4, V31.S4]
	SFCSETUP
	SPREAD(0, V9)           // the longest radius
	SPREAD(0x007fffff, V10) // the mantissa's bits
	SPREAD(0x0000ffff, V11) // the angle's
	SPREAD(127, V12)
	SPREAD(0x43008000, V13) // 128.5
	MOVD    $0x3f800000, R4
	MOVD    $0x43000000, R5
	VDUP    R4, V14.S4
	VDUP    R5, V15.S4

rows:
	SFC(V0, V1, V2, V3, V4)
	SFC(V0, V1, V2, V3, V5)
	NORMALS(V4, 4, V5, 0)
	NORMALS(V5, 5, V4, 128)
	ADD   $256, R1
	SUBS  $1, R2
	BGT   rows
	FMOVQ F0, (R0)
	FMOVQ F1, 64(R0)
	FMOVQ F2, 128(R0)
	FMOVQ F3, 192(R0)
	MAXACROSS4(9, 9)
	FMOVS F9, longest+32(FP)
	RET

#define RELAX(x, z) MUL4(6, 4, x); SUB4(z, z, 6); ADD4(x, x, z); ATLEAST4(z, x, 5)

// func relaxNEON(x, z []float32, decay, limit float32, reached []byte)
TEXT ·relaxNEON(SB), NOSPLIT, $0-80
	MOVD  x_base+0(FP), R0
	MOVD  x_len+8(FP), R2
	MOVD  z_base+24(FP), R1
	MOVD  reached_base+56(FP), R3
	FMOVS decay+48(FP), F4
	FMOVS limit+52(FP), F5
	VDUP  V4.S[0], V4.S4
	VDUP  V5.S[0], V5.S4
	WEIGHTS
	CBZ   R2, done

lanes:
	VLD1   (R0), [V0.S4, V1.S4]
	VLD1.P 32(R1), [V2.S4, V3.S4]
	RELAX(0, 2)
	RELAX(1, 3)
	VST1.P [V0.S4, V1.S4], 32(R0)
	BITS(V2, V3)
	MOVB.P R15, 1(R3)
	SUBS   $8, R2
	BGT    lanes

done:
	RET

// These make the loop over rows until a lane fires. R2 is the lanes, R3 the input that is left, R4 the
// steps, R5 who fired, R6 the lane, and R7 runs through the state at R0.
#define ROWS MOVD ZR, R4; MOVD ZR, R5; WEIGHTS; rows: SUBS R2, R3; BLT done; MOVD ZR, R6; MOVD R0, R7; lanes:
#define UNTILFIRED LSL R6, R15; ORR R15, R5; ADD $8, R6; CMP R2, R6; BLT lanes; ADD $1, R4; CBZ R5, rows; done:

// NOISE leaves the noise plus the afterpotential in z. READY turns that into the mask of who fires.
#define NOISE(x, p, z) MUL4(z, 16, z); MUL4(8, 17, x); SUB4(z, z, 8); ADD4(x, x, z); ADD4(z, x, p); MUL4(8, 18, p); SUB4(8, 22, 8); ADD4(p, p, 8)
#define READY(g, z) ADD4(z, z, 20); MUL4(z, z, g); ATLEAST4(z, z, 21); ADD4(8, g, 21); MUL4(8, 19, 8); ADD4(g, g, 8)

// func recoverNEON(r *[64]float32, lanes int, z []float32, atOnce bool) (steps int, fired uint64)
TEXT ·recoverNEON(SB), NOSPLIT, $0-64
	MOVD    r+0(FP), R0
	MOVD    lanes+8(FP), R2
	MOVD    z_base+16(FP), R1
	MOVD    z_len+24(FP), R3
	MOVBU   atOnce+40(FP), R9
	ADD     $768, R0, R8
	VLD4R.P 16(R8), [V16.S4, V17.S4, V18.S4, V19.S4]
	VLD1R   (R8), [V20.S4]
	SPREAD(0x3f800000, V21) // 1
	SPREAD(0x97800000, V22) // afterFloor
	NEGATE4(23, 20)
	ROWS
	FLDPQ   (R7), (F0, F1)
	FLDPQ   256(R7), (F2, F3)
	FLDPQ.P 32(R1), (F4, F5)
	NOISE(0, 2, 4)
	NOISE(1, 3, 5)
	FSTPQ   (F2, F3), 256(R7)
	CBNZ    R9, atOnce
	FLDPQ   512(R7), (F6, F7)
	READY(6, 4)
	READY(7, 5)
	FSTPQ   (F6, F7), 512(R7)
	B       fired

atOnce:
	ATLEAST4(4, 4, 23)
	ATLEAST4(5, 5, 23)

fired:
	FSTPQ.P (F0, F1), 32(R7)
	BITS(V4, V5)
	UNTILFIRED
	MOVD    R4, steps+48(FP)
	MOVD    R5, fired+56(FP)
	RET

// GAP takes the input in after. BRIDGE turns a logarithm into the mask of who crossed.
#define GAP(before, after, mask) SUB2(after, 17, after); MUL2(mask, 16, before); ADD2(after, mask, after); NEGATIVE2(mask, after)
#define BRIDGE(before, after, log) MUL2(before, before, after); MUL2(log, 18, log); ATLEAST2(log, log, before)

// func integrateNEON(c *[64]float64, lanes int, input []float32, logU []float64) (steps int, fired uint64)
TEXT ·integrateNEON(SB), NOSPLIT, $0-80
	MOVD    c+0(FP), R0
	MOVD    lanes+8(FP), R2
	MOVD    input_base+16(FP), R1
	MOVD    input_len+24(FP), R3
	MOVD    logU_base+40(FP), R10
	MOVD    logU_len+48(FP), R9
	ADD     $512, R0, R8
	VLD3R   (R8), [V16.D2, V17.D2, V18.D2]
	ROWS
	VLD1    (R7), [V0.D2, V1.D2, V2.D2, V3.D2]
	FLDPQ.P 32(R1), (F5, F7)
	WIDENLOW(4, 5)
	WIDENHIGH(5, 5)
	WIDENLOW(6, 7)
	WIDENHIGH(7, 7)
	GAP(0, 4, 8)
	GAP(1, 5, 9)
	GAP(2, 6, 10)
	GAP(3, 7, 11)
	VST1.P  [V4.D2, V5.D2, V6.D2, V7.D2], 64(R7)
	CBZ     R9, fired
	VLD1.P  64(R10), [V12.D2, V13.D2, V14.D2, V15.D2]
	BRIDGE(0, 4, 12)
	BRIDGE(1, 5, 13)
	BRIDGE(2, 6, 14)
	BRIDGE(3, 7, 15)
	VORR    V12.B16, V8.B16, V8.B16
	VORR    V13.B16, V9.B16, V9.B16
	VORR    V14.B16, V10.B16, V10.B16
	VORR    V15.B16, V11.B16, V11.B16

fired:
	VUZP1 V9.S4, V8.S4, V8.S4
	VUZP1 V11.S4, V10.S4, V10.S4
	BITS(V8, V10)
	UNTILFIRED
	MOVD  R4, steps+64(FP)
	MOVD  R5, fired+72(FP)
	RET

#define PAIR(d, high, low) MUL4(d, high, 5); ADD4(d, d, low)

// func oscillateNEON(o *[64]float32, lanes int, phase, input, jitter []float32, series *[6]float32)
TEXT ·oscillateNEON(SB), NOSPLIT, $0-96
	MOVD    o+0(FP), R0
	MOVD    lanes+8(FP), R2
	MOVD    phase_base+16(FP), R4
	MOVD    phase_len+24(FP), R5
	MOVD    input_base+40(FP), R1
	MOVD    jitter_base+64(FP), R3
	MOVD    series+88(FP), R9
	ADD     $768, R0, R8
	VLD4R.P 16(R8), [V16.S4, V17.S4, V18.S4, V19.S4]
	VLD1R   (R8), [V20.S4]
	VLD4R.P 16(R9), [V21.S4, V22.S4, V23.S4, V24.S4]
	VLD2R   (R9), [V25.S4, V26.S4]
	SPREAD(0x4b400000, V27) // the rounder
	SPREAD(0x3e800000, V28) // 1/4
	CBZ     R5, done

rows:
	VLD1R.P 4(R4), [V29.S4]
	MOVD    R0, R7
	MOVD    R2, R6

lanes:
	FMOVQ.P 16(R7), F0
	FMOVQ   240(R7), F1
	FMOVQ.P 16(R3), F2
	MUL4(2, 16, 2); MUL4(3, 17, 1); SUB4(2, 2, 3); ADD4(1, 1, 2)
	FMOVQ   F1, 240(R7)
	ADD4(0, 0, 29); ADD4(4, 1, 0)
	ADD4(5, 4, 27); SUB4(5, 5, 27); SUB4(4, 4, 5); MUL4(5, 4, 4); MUL4(6, 5, 5)
	PAIR(7, 26, 25); MUL4(7, 7, 6); PAIR(8, 24, 23); ADD4(7, 7, 8)
	MUL4(7, 7, 6); PAIR(8, 22, 21); ADD4(7, 7, 8)
	SUB4(5, 28, 5); MUL4(4, 4, 5); MUL4(7, 7, 4)
	FMOVQ   (R1), F0
	FMOVQ   496(R7), F1
	FMOVQ   F7, 496(R7)
	MUL4(0, 18, 0); MUL4(1, 19, 1); ADD4(0, 0, 1); MUL4(7, 20, 7); ADD4(0, 0, 7)
	FMOVQ.P F0, 16(R1)
	SUBS    $4, R6
	BGT     lanes
	SUBS    $1, R5
	BGT     rows

done:
	RET
