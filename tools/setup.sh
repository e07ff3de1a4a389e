# shellcheck shell=bash
# What tools/run and tools/test share: finding what is missing, and installing it where apt is.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
missing=()

# need PACKAGE COMMAND...: notes the Debian package if the command fails.
need() {
    local package=$1
    shift
    "$@" >/dev/null 2>&1 || missing+=("$package")
}

has() { command -v "$1"; }
on_linux() { [ "$(uname -s)" = Linux ]; }
has_library() { ! on_linux || PATH=$PATH:/sbin:/usr/sbin ldconfig -p | grep -F "$1"; }
has_header() { echo "#include <$1>" | cc -E -x c -; }
has_vulkan_file() { ! on_linux || compgen -G "/usr/share/vulkan/$1" || compgen -G "/etc/vulkan/$1" || compgen -G "/usr/local/share/vulkan/$1"; }
has_vulkan_driver() { [ -n "${VK_DRIVER_FILES:-}${VK_ICD_FILENAMES:-}" ] || has_vulkan_file 'icd.d/*.json'; }

install_missing() {
    [ ${#missing[@]} -gt 0 ] || return 0
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    if ! has apt-get >/dev/null || ! has "${as_root[0]:-apt-get}" >/dev/null; then
        echo "Missing, by their Debian names: ${missing[*]}" >&2
        echo "Install them with this system's package manager, and run this again." >&2
        exit 1
    fi
    echo "Installing with apt: ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
    missing=()
}

# Debian's own Rust is too old, so a missing or old one comes from rustup.
install_rust() {
    local wanted found
    wanted=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$root/Cargo.toml")
    PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
    found=$(cargo --version 2>/dev/null | cut -d' ' -f2) || true
    [ "$(printf '%s\n' "$wanted" "${found:-0}" | sort -V | head -n 1)" != "$wanted" ] || return 0
    if ! has rustup >/dev/null; then
        need curl has curl
        need ca-certificates test -e /etc/ssl/certs/ca-certificates.crt
        install_missing
        echo "Installing rustup in ${CARGO_HOME:-$HOME/.cargo}" >&2
        if ! curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path --default-toolchain none >&2; then
            echo "Missing: Rust $wanted or newer. rustup could not be fetched." >&2
            exit 1
        fi
    fi
    echo "Installing Rust $wanted with rustup" >&2
    rustup toolchain install "$wanted" --profile default >&2
    export RUSTUP_TOOLCHAIN=$wanted
}

need_to_build() {
    need g++ has c++
    need libvulkan1 has_library libvulkan.so.1
    need mesa-vulkan-drivers has_vulkan_driver
}

need_for_x11() {
    need libx11-xcb1 has_library libX11-xcb.so.1
    need libxcursor1 has_library libXcursor.so.1
    need libxi6 has_library libXi.so.6
    need libxkbcommon-x11-0 has_library libxkbcommon-x11.so.0
}
