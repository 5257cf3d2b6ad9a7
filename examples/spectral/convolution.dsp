fftSize = nentry("fftSize", 1024, 16, 65536, 1); // set by the engine

// Faust's bins are unscaled: under a Hann window, a full-scale sine has magnitude fftSize / 4.
scale = 4 / fftSize;

process(a, b, index, c, d) = (a * c - b * d) * scale, (a * d + b * c) * scale;
