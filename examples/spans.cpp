// rlekit from C++20: one template turns any codec's C function into one on spans that throws.
#include <rlekit.h>

#include <algorithm>
#include <array>
#include <iostream>
#include <span>
#include <stdexcept>
#include <vector>

// Returns the part of `dst` that was written. `more` is whatever the codec takes after `dst_len`.
template <auto Function, typename... More>
std::span<uint8_t> call(std::span<const uint8_t> src, std::span<uint8_t> dst, More... more)
{
    size_t len = 0;
    if (auto status = Function(src.data(), src.size(), dst.data(), dst.size(), &len, more...))
        throw std::runtime_error(rlekit_status_message(status));
    return dst.first(len);
}

int main()
{
    constexpr size_t width = 300, height = 200;
    std::vector<uint8_t> pixels(width * height), restored(pixels.size());
    for (size_t i = 0; i < pixels.size(); i++)
        pixels[i] = static_cast<uint8_t>(i % width / 50 + i / width / 50);

    static std::array<uint8_t, RLEKIT_MESPOTINE_BOUND(width * height)> buffer;
    auto packed = call<rlekit_mespotine_encode>(pixels, buffer);
    if (!std::ranges::equal(call<rlekit_mespotine_decode>(packed, restored), pixels))
        return 1;
    std::cout << "mespotine: " << pixels.size() << " -> " << packed.size() << " bytes, verified\n";

    rlekit_image image{};
    image.size = sizeof image;
    image.width = width;
    image.height = height;
    std::vector<uint8_t> strip(rlekit_packbits_rows_bound(&image));
    auto rows = call<rlekit_packbits_encode_rows>(pixels, strip, &image);
    std::cout << "packbits by rows: " << rows.size() << " bytes\n";

    try {
        call<rlekit_mespotine_decode>(packed.first(10), restored);
        return 1;
    } catch (const std::runtime_error &error) {
        std::cout << "a cut stream: " << error.what() << '\n';
    }
}
