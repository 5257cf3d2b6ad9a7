return {
  { "fermata.spectral.transform", "Spectral" },
  { "fermata.spectral.value", "choose", "polar" },
  {
    "fermata.spectral.effects",
    "BinShelf",
    "CrossSynthesis",
    "Denoiser",
    "Freeze",
    "PitchShift",
    "SpectralCentroid",
    "SpectralConvolution",
    "SpectralDelay",
    "SpectralGain",
    "SpectralGate",
    "SpectralMorph",
    "SpectralShelf",
  },
}
