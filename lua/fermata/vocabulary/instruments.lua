return {
  { "fermata.instruments.drums", "Kick", "Snare", "Tom", "Conga", "Clave", "Hat", "Cowbell" },
  { "fermata.instruments.pluck", "Pluck" },
  { "fermata.instruments.sampler", "Sampler" },
  { "fermata.instruments.synths", "Synth", "Synth2", "FM", "Monosynth" },
}
