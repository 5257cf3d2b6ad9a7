std = "lua54"
max_line_length = 120
exclude_files = { "build" }

files["spec"] = { std = "+busted" }
files["lua/types"] = { unused_args = false, unused = false, global = false, max_line_length = false }

-- Scripts see the language as globals. `make lint` lists its names, from the build.
local names = {}
for name in (os.getenv "FERMATA_NAMES" or ""):gmatch "%S+" do
  names[#names + 1] = name
end
stds.fermata = { read_globals = names }
files["scores"] = { std = "+fermata" }
files["examples"] = { std = "+fermata" }
files["spec/bench/*/fermata.lua"] = { std = "+fermata", ignore = { "113/^[A-Z]+$" } }
files["spec/bench/soak/score.lua"] = { std = "+fermata", globals = { "keys", "drum", "out", "drone" } }
files["spec/formats/*-1.lua"] = { std = "+fermata" }
