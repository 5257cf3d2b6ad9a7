import("stdfaust.lib");

fftSize = nentry("fftSize", 1024, 16, 65536, 1); // set by the engine

// With `ifft = false`, the value at the last bin comes out.
process(real, imag, index) = total(magnitude * index * ma.SR / fftSize) / max(total(magnitude), 1e-20)
with {
    magnitude = sqrt(real * real + imag * imag);
    total = + ~ *(index > 0); // starts again with each frame
};
