# shellcheck shell=bash
# Installs and builds. The scripts source this from the top of the project.

# shellcheck disable=SC2034  # the lists are for those scripts
{
  build_packages=(g++ make ninja-build cmake libgcrypt20-dev libcli11-dev nlohmann-json3-dev libssl-dev)
  quick_test_packages=(libgtest-dev libgmp-dev zlib1g-dev openssl age)
  test_packages=("${quick_test_packages[@]}" libcrypto++-dev groff-base
    openssh-client sdcc sdcc-ucsim valgrind pkg-config dpkg-dev file zsh acl strace
    curl nodejs python3 python3-cryptography python3-jwt git putty-tools gnutls-bin qemu-user
    libbcprov-java libbcpkix-java iproute2)
  command -v javac > /dev/null || test_packages+=(default-jdk-headless)
  aarch64_packages=(make ninja-build cmake g++-aarch64-linux-gnu qemu-user)
  bench_packages=(libbenchmark-dev)
  clang_packages=(clang libclang-rt-dev)
}

is_installed() {
  [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2> /dev/null) == installed* ]]
}

# install_packages PACKAGE...
install_packages() {
  if ! command -v apt-get > /dev/null || ! command -v dpkg-query > /dev/null; then
    echo "This is not Debian or Ubuntu. If the build fails, install what they call: $*"
    return
  fi

  local package missing=() as_root=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  if ((EUID != 0)); then
    if ! command -v sudo > /dev/null; then
      echo "Packages are missing, and there is no sudo. As root, run:" >&2
      echo "    apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing: ${missing[*]}"
  # One broken source in a machine's list need not stop an install from the others.
  "${as_root[@]}" apt-get update -qq || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}"
}

# Puts nginx on PATH. Installing Debian's package would start a web server, so it is only unpacked.
find_nginx() {
  PATH=$PATH:/usr/sbin:$PWD/build/nginx/usr/sbin
  if command -v nginx > /dev/null || ! command -v apt-get > /dev/null; then return; fi
  local folder
  folder=$(mktemp -d)
  # If the system's lists are missing or stale, fresh ones go in that folder too, which needs no root.
  local fresh=(-o "Dir::State::lists=$folder" -o "Dir::Cache=$folder")
  (
    cd "$folder" || exit
    apt-get download -qq nginx 2> /dev/null && exit
    apt-get "${fresh[@]}" update -qq || true
    apt-get "${fresh[@]}" download -qq nginx
  )
  mkdir -p build
  dpkg-deb --extract "$folder"/nginx_*.deb build/nginx
  rm -r "$folder"
}

# unpack_arm64 FOLDER PACKAGE...    With all that they depend on. apt keeps its state in that folder,
# so the system gains no architecture, and none of its own libraries is upgraded to match.
unpack_arm64() {
  local root=$PWD/$1 archive link
  [[ $(cat "$root/packages" 2> /dev/null) != "${*:2}" ]] || return 0
  rm -rf "$root"
  mkdir -p "$root"/apt/{lists,archives}/partial
  touch "$root/apt/status"
  local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "APT::Sandbox::User=$(id -un)"
    -o "Dir::State=$root/apt" -o "Dir::State::status=$root/apt/status" -o "Dir::Cache=$root/apt")
  "${apt[@]}" update || true
  "${apt[@]}" install --download-only --no-install-recommends "${@:2}"
  # The cross compiler has its own headers of the C library, which must not mix with another version's.
  rm -f "$root"/apt/archives/{libc6-dev,linux-libc-dev}_*.deb
  for archive in "$root"/apt/archives/*.deb; do dpkg-deb --extract "$archive" "$root"; done
  rm -r "$root/apt"
  # Newer packages leave this link to the system, and some links of their own start at its root.
  [[ -e $root/lib ]] || ln -s usr/lib "$root/lib"
  while IFS= read -r link; do
    ln -sfn "$root$(readlink "$link")" "$link"
  done < <(find "$root" -lname '/*')
  echo "${*:2}" > "$root/packages"
}

# configure FOLDER [CMAKE-OPTION]...    A new folder gets Ninja, which leaves no core idle.
configure() {
  local generator="Unix Makefiles"
  if command -v ninja > /dev/null; then generator=Ninja; fi
  CMAKE_GENERATOR=${CMAKE_GENERATOR:-$generator} cmake -S . -B "$1" --log-level=WARNING "${@:2}"
}

# configure_aarch64 FOLDER [CMAKE-OPTION]...    For a cross build that qemu can run.
configure_aarch64() {
  install_packages "${aarch64_packages[@]}"
  unpack_arm64 build/aarch64-root libgcrypt20-dev libcli11-dev nlohmann-json3-dev libssl-dev openssl \
    libgtest-dev libgmp-dev libcrypto++-dev zlib1g-dev
  configure "$1" -DCMAKE_TOOLCHAIN_FILE="$PWD/scripts/lib/aarch64.cmake" \
    -DCMAKE_SYSROOT="$PWD/build/aarch64-root" -DTOTIENT_WERROR=ON "${in_batches[@]}" "${@:2}"
}

# build_in FOLDER TARGET...
build_in() {
  cmake --build "$1" --parallel "$(nproc)" --target "${@:2}"
}

# build TARGET [CMAKE-OPTION]...
build() {
  configure build "${@:2}"
  build_in build "$1"
}

# configure_clang FOLDER FLAGS [CMAKE-OPTION]...
configure_clang() {
  install_packages "${build_packages[@]}" "${test_packages[@]}" "${clang_packages[@]}"
  configure "$1" -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_FLAGS_RELEASE="$2" -DTOTIENT_WERROR=ON "${@:3}"
}

# No user links a sanitized or emulated library, so its files too may be compiled in batches.
in_batches=(-DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=16)

# build_sanitized TARGET...    With ASan, UBSan and counters for libFuzzer, in build/address.
# libFuzzer's usual tracing of comparisons would slow the arithmetic tenfold. The checks make even a
# span's subscript look too long to inline, and their tables would be relocated at every start.
build_sanitized() {
  local flags=(-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS "-fsanitize=address,undefined"
    -fno-sanitize-recover=all "-fsanitize-coverage=inline-8bit-counters,pc-table"
    -mllvm -inline-threshold=1000 -no-pie -Qunused-arguments)
  configure_clang build/address "${flags[*]}" "${in_batches[@]}"
  build_in build/address "$@"
}

# Older sanitizers cannot place their shadow memory among the random addresses of newer systems.
with_fixed_addresses() {
  if setarch --addr-no-randomize true 2> /dev/null; then
    setarch --addr-no-randomize "$@"
  else
    "$@"
  fi
}
