local shell = require "spec.support.shell"

describe("the rock #unsanitized", function()
  it("installs from a git URL and from a packed rock, and renders from another folder", function()
    local folder <close> = shell.folder {
      ["config.lua"] = 'rocks_servers = {}\nrocks_provided = { lpeg = "1.0.2-1", argparse = "0.7.1-1" }',
      ["elsewhere/s.lua"] = "return Sine(440, 0.5):cut(0, 0.1)",
    }
    local output, status = folder:run(
      ([[
set -e
unset MAKEFLAGS MAKELEVEL
export OPTIMIZE=-O0 # builds in a third of the time
export LUAROCKS_CONFIG="$PWD/config.lua"
mkdir source && (cd '%s' && cp -r Makefile csrc lua docs rockspec spec "$OLDPWD/source")
(cd source && git init -q -b main && git add . && git -c user.name=spec -c user.email=spec@localhost commit -qm source)
sed "s|url = .*\"|url = \"git+file://$PWD/source\"|" source/rockspec/fermata-dev-1.rockspec > fermata-dev-1.rockspec
luarocks --lua-version 5.4 build --tree built fermata-dev-1.rockspec
luarocks --lua-version 5.4 pack --tree built fermata
luarocks --lua-version 5.4 install --tree packed fermata-dev-1.*.rock
rm -rf source && cd elsewhere
../built/bin/fermata render s.lua -o built.wav
rm -rf ../built
../packed/bin/fermata render s.lua -o packed.wav
cmp built.wav packed.wav
eval "$(luarocks --lua-version 5.4 --tree ../packed path)"
lua5.4 -e 'local F = require "fermata" print("frames", #F.render(F.Sound "packed.wav"), Sine)']]):format(
        shell.ROOT
      )
    )
    assert.are.equal(0, status, output)
    assert.matches("frames\t4800\tnil", output)
  end)
end)
