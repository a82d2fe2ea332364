// Products in strips that are 8 limbs wide, for x86-64 with MULX and ADX. adx_strips.hpp has the
// contracts.
//
// A *window* of 8 registers holds the sum so far. A row adds one limb of t, and the product of one
// limb of a with all 8 of b. That is at most 2^576 - 1, so it leaves 9 limbs and no carry. The lowest
// is final and is stored; the window then moves up, by renaming its registers.
#include <cet.h>

#define T %rdi
#define A %rsi
#define B %rcx
#define ROWS %rbp
#define LOW %rax
#define HIGH %rbx
#define WINDOW %r8, %r9, %r10, %r11, %r12, %r13, %r14, %r15

// Leaf functions may use the 128 bytes below the stack pointer.
#define INVERSE -56(%rsp)
#define CARRY -64(%rsp)

.macro begin name
        .globl  \name
        .hidden \name
        .type   \name, @function
        .p2align 6
\name:
        .cfi_startproc
        _CET_ENDBR
.endm

.macro finish name
        ret
        .cfi_endproc
        .size   \name, . - \name
.endm

// `action` gets each register of the list with an offset, from `offset` up.
.macro for_each action, offset, register, others:vararg
        \action \offset, \register
  .ifnb \others
        for_each \action, (\offset+8), \others
  .endif
.endm

.macro save offset, register
        mov     \register, \offset(%rsp)
        .cfi_rel_offset \register, \offset
.endm
.macro restore offset, register
        mov     \offset(%rsp), \register
        .cfi_restore \register
.endm
.macro clear offset, register
        xor     \register, \register
.endm
.macro load offset, register
        mov     \offset(T), \register
.endm
.macro store offset, register
        mov     \register, \offset(T)
.endm
.macro accumulate offset, register
        adc     \offset(T), \register
        mov     \register, \offset(T)
.endm

.macro begin_strip name
        begin   \name
        for_each save, -48, %rbx, %rbp, %r12, %r13, %r14, %r15
        mov     %rdx, ROWS
.endm

.macro finish_strip name
        for_each restore, -48, %rbx, %rbp, %r12, %r13, %r14, %r15
        finish  \name
.endm

// Low halves ride on the carry flag and high halves on the overflow flag, so neither waits.
.macro add_product offset, here, above
        mulx    \offset(B), LOW, HIGH
        adcx    LOW, \here
        adox    HIGH, \above
.endm

// Adds rdx * b[from..to-1], and then the last carry.
.macro add_products from, to, here, above, others:vararg
  .if \from < \to
        add_product (8*\from), \here, \above
        add_products (\from+1), \to, \above, \others
  .else
        adc     $0, \here
  .endif
.endm

// Row i takes the first `width` limbs of b.
.macro row i, width, lowest, second, others:vararg
        mov     8*\i(A), %rdx
        xor     %eax, %eax
        adox    8*\i(T), \lowest
        add_product 0, \lowest, \second
        mov     \lowest, 8*\i(T)
        mov     $0, \lowest
        add_products 1, \width, \second, \others, \lowest
.endm

.macro full_row i, window:vararg
        row     \i, 8, \window
.endm

// Row 0 has no product. The window is empty then, so t[0] stays as it is.
.macro triangle_row i, window:vararg
  .if \i
        row     \i, \i, \window
  .endif
.endm

// Here the window starts with t in it, and the row's multiplier is the quotient limb that clears the
// lowest limb. That register is then already zero.
.macro quotient_row i, lowest, others:vararg
        mov     \lowest, %rdx
        imul    INVERSE, %rdx
        mov     %rdx, 8*\i(A)
        xor     %eax, %eax
        add_products 0, 8, \lowest, \others, \lowest
.endm

// After 8 rows, the window's registers are back in their first order.
.macro eight_rows kind, i, lowest, others:vararg
        \kind   \i, \lowest, \others
  .if \i < 7
        eight_rows \kind, (\i+1), \others, \lowest
  .endif
.endm

.macro advance
        add     $64, A
        add     $64, T
        sub     $8, ROWS
.endm

// Follows `advance`, or anything else that sets the zero flag by the rows that are left.
.macro remaining_rows
        jz      2f
        .p2align 4
1:      eight_rows full_row, 0, WINDOW
        advance
        jnz     1b
2:
.endm

        .text

begin_strip totient_adx_add_strip
        for_each clear, 0, WINDOW
        test    ROWS, ROWS
        remaining_rows
        for_each store, 0, WINDOW
finish_strip totient_adx_add_strip

begin_strip totient_adx_add_square_strip
        mov     A, B
        for_each clear, 0, WINDOW
        eight_rows triangle_row, 0, WINDOW
        advance
        remaining_rows
        for_each store, 0, WINDOW
finish_strip totient_adx_add_square_strip

// The first 8 rows find q, with n as the strip. For the rest of n, the two change places.
begin_strip totient_adx_reduce_strip
        mov     %r8, INVERSE
        mov     %r9, CARRY
        xchg    A, B
        for_each load, 0, WINDOW
        eight_rows quotient_row, 0, WINDOW
        xchg    A, B
        advance
        remaining_rows
        negq    CARRY
        for_each accumulate, 0, WINDOW
        mov     $0, %eax
        adc     $0, %eax
finish_strip totient_adx_reduce_strip

// Doubling rides on the carry flag and the squares on the overflow flag, so the loop touches neither.
begin totient_adx_finish_square
        mov     %rdx, %rcx
        xor     %eax, %eax
1:
  .irp i, 0, 1, 2, 3, 4, 5, 6, 7
        mov     8*\i(A), %rdx
        mulx    %rdx, %r8, %r9
        mov     16*\i(T), %r10
        mov     16*\i+8(T), %r11
        adcx    %r10, %r10
        adcx    %r11, %r11
        adox    %r8, %r10
        adox    %r9, %r11
        mov     %r10, 16*\i(T)
        mov     %r11, 16*\i+8(T)
  .endr
        lea     64(A), A
        lea     128(T), T
        lea     -8(%rcx), %rcx
        jrcxz   2f
        jmp     1b
2:
finish totient_adx_finish_square

// out = r - n; then, from the top down, out = r if that borrowed. A conditional move always loads.
begin totient_adx_reduce_once
        shr     $3, %rdx
        mov     %rdx, %r8
        xor     %eax, %eax
1:
  .irp i, 0, 1, 2, 3, 4, 5, 6, 7
        mov     8*\i(A), %rax
        sbb     8*\i(B), %rax
        mov     %rax, 8*\i(T)
  .endr
        lea     64(A), A
        lea     64(B), B
        lea     64(T), T
        dec     %rdx
        jnz     1b
        mov     (A), %rax
        sbb     $0, %rax
2:      lea     -64(A), A
        lea     -64(T), T
  .irp i, 0, 1, 2, 3, 4, 5, 6, 7
        mov     8*\i(T), %rax
        cmovc   8*\i(A), %rax
        mov     %rax, 8*\i(T)
  .endr
        dec     %r8
        jnz     2b
finish totient_adx_reduce_once

// The limbs of a*b are joined on the overflow flag, and added to x on the carry flag. To subtract
// them is to add their complement, and one.
.macro row_limb subtracts, offset, high_below, high
        mulx    \offset(A), %r9, \high
        adox    \high_below, %r9
  .if \subtracts
        not     %r9
  .endif
        adcx    \offset(T), %r9
        mov     %r9, \offset(T)
.endm

.macro step_by limbs
        lea     8*\limbs(A), A
        lea     8*\limbs(T), T
        lea     -1(%rcx), %rcx
.endm

// The odd limbs go one by one, and the rest by fours.
.macro single_row name, subtracts
begin \name
        mov     %rdx, %r10
        mov     %rcx, %rdx
        mov     %r10, %rcx
        shr     $2, %r10
        and     $3, %ecx
  .if \subtracts
        stc
  .endif
1:      jrcxz   2f
        row_limb \subtracts, 0, %r8, %rax
        mov     %rax, %r8
        step_by 1
        jmp     1b
2:      mov     %r10, %rcx
        jrcxz   4f
3:
  .irp offset, 0, 16
        row_limb \subtracts, \offset, %r8, %rax
        row_limb \subtracts, (\offset+8), %rax, %r8
  .endr
        step_by 4
        jrcxz   4f
        jmp     3b
4:      mov     $0, %eax
        adox    %rax, %r8
  .if \subtracts
        cmc
  .endif
        adc     %r8, %rax
finish \name
.endm

.macro product_limb offset, high_below, high
        mulx    \offset(A), %r9, \high
        adc     \high_below, %r9
        mov     %r9, \offset(T)
.endm

// This has one chain of carries, which `inc` and `dec` leave alone.
begin totient_adx_set_row
        xchg    %rdx, %rcx
        mov     %rcx, %r10
        shr     $2, %r10
        xor     %eax, %eax
        and     $3, %ecx
        jz      2f
1:      product_limb 0, %rax, %r8
        mov     %r8, %rax
        lea     8(A), A
        lea     8(T), T
        dec     %ecx
        jnz     1b
2:      inc     %r10
        jmp     4f
        .p2align 4
3:
  .irp offset, 0, 16
        product_limb \offset, %rax, %r8
        product_limb (\offset+8), %r8, %rax
  .endr
        lea     32(A), A
        lea     32(T), T
4:      dec     %r10
        jnz     3b
        adc     $0, %rax
finish totient_adx_set_row

single_row totient_adx_add_row, 0
single_row totient_adx_subtract_row, 1

        .section .note.GNU-stack, "", @progbits
