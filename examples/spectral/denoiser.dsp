fftSize = nentry("fftSize", 1024, 16, 65536, 1); // set by the engine
capture = button("capture");

process(real, imag) = real * gain, imag * gain
with {
    power = real * real + imag * imag;
    // A frame has fftSize / 2 + 1 bins, and `~` is one late already: this is the same bin, a frame ago.
    noise = (@(int(fftSize / 2)) : learn) ~ _;
    learn(last) = last + (power - last) * capture * 0.05;
    gain = max(1 - 4 * noise / max(power, 1e-20), 0.02);
};
