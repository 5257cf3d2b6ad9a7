---@meta fermata.core
-- The private C module. Each function is documented where csrc/bind/ defines it.

---@class fermata.core
---@field [string] any
local core = {}

---@class fermata.core.Samples: userdata
---@field shape fun(self: fermata.core.Samples): integer, integer, integer
---@field get fun(self: fermata.core.Samples, frame: integer, channel?: integer): number
---@field set fun(self: fermata.core.Samples, frame: integer, channel: integer?, value: number)
---@field root fun(self: fermata.core.Samples): number?, boolean
---@field shorten fun(self: fermata.core.Samples, frames: integer)
---@field fetch fun(self: fermata.core.Samples): string
---@field save fun(self: fermata.core.Samples, path: string, bits?: integer)

---@class fermata.core.Engine: userdata
---@field [string] function

return core
