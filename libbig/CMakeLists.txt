totient_add_library(big
  src/batch.cpp
  src/bytes.cpp
  src/constants/constant_plan.cpp
  src/constants/emit_c.cpp
  src/constants/encoder.cpp
  src/constants/plan_text.cpp
  src/constants/program.cpp
  src/constants/zot.cpp
  src/declassify.cpp
  src/division.cpp
  src/engine.cpp
  src/integer/arithmetic.cpp
  src/integer/bits.cpp
  src/integer/divisor.cpp
  src/integer/gcd.cpp
  src/integer/jacobi.cpp
  src/integer/lucas.cpp
  src/integer/powers.cpp
  src/integer/quotients.cpp
  src/integer/streams.cpp
  src/integer/text.cpp
  src/integer/truncated.cpp
  src/integer/uniform.cpp
  src/inverse.cpp
  src/kernels/adx.cpp
  src/kernels/adx_multiplier.cpp
  src/kernels/barrett.cpp
  src/kernels/barrett_variants.cpp
  src/kernels/ifma.cpp
  src/kernels/limb_reducer.cpp
  src/kernels/portable.cpp
  src/limbs.cpp
  src/modulus.cpp
  src/oracle/columns.cpp
  src/oracle/oracle.cpp
  src/oracle/points_on_demand.cpp
  src/oracle/search_tree.cpp
  src/oracle/self_check.cpp
  src/power.cpp
  src/precomputed.cpp
  src/primes/miller_rabin.cpp
  src/primes/public_tests.cpp
  src/primes/safe_primes.cpp
  src/primes/search.cpp
  src/primes/sieve.cpp
  src/primes/trial_division.cpp
  src/products/full.cpp
  src/products/karatsuba.cpp
  src/products/middle.cpp
  src/products/plan.cpp
  src/products/range.cpp
  src/products/school.cpp
  src/products/toom.cpp
  src/products/transform.cpp
  src/random.cpp
  src/secret.cpp
  src/witnessed.cpp)

# For mutexes. The library starts no thread.
find_package(Threads REQUIRED)
target_link_libraries(totient-big PUBLIC Threads::Threads)

include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mavx512ifma TOTIENT_HAVE_AVX512)
if(TOTIENT_HAVE_AVX512)
  target_sources(totient-big PRIVATE src/kernels/ifma_avx512.cpp)
  target_compile_definitions(totient-big PRIVATE TOTIENT_HAVE_AVX512)
  set_source_files_properties(src/kernels/ifma_avx512.cpp PROPERTIES
    COMPILE_OPTIONS "-mavx512f;-mavx512ifma" SKIP_PRECOMPILE_HEADERS ON)
endif()

check_cxx_compiler_flag(-madx TOTIENT_HAVE_ADX)
if(TOTIENT_HAVE_ADX AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  enable_language(ASM)
  target_sources(totient-big PRIVATE
    src/kernels/adx_strips.S src/kernels/avx2_convolution.cpp src/kernels/avx2_transform.cpp)
  # Its arithmetic is exact only if every rounding stays where it is written.
  set_source_files_properties(src/kernels/avx2_convolution.cpp PROPERTIES
    COMPILE_OPTIONS "-mavx2;-mfma;-fno-fast-math;-ffp-contract=off" SKIP_PRECOMPILE_HEADERS ON)
  target_compile_definitions(totient-big PRIVATE TOTIENT_HAVE_ADX)
endif()
