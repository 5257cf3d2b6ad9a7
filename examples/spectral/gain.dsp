// Each sample is one bin. The third input, its index, is not needed, and so is left out.
gain = hslider("gain", 1, 0, 2, 0.01);

process(real, imag) = real * gain, imag * gain;
