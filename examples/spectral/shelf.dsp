import("stdfaust.lib");

fftSize = nentry("fftSize", 1024, 16, 65536, 1); // set by the engine
cutoff = hslider("cutoff [unit:Hz] [scale:log]", 440, 20, 20000, 1);
gain = hslider("gain", 0, 0, 2, 0.01);

process(real, imag, index) = real * scale, imag * scale
with {
    scale = select2(index * ma.SR / fftSize < cutoff, gain, 1);
};
