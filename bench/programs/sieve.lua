local LIMIT <const> = 1000000
---@type boolean[]
local crossed = { false }
local count = 0
for _ = 1, 8 do
    for i = 2, LIMIT do
        crossed[i] = false
    end
    count = 0
    for i = 2, LIMIT do
        if not crossed[i] then
            count = count + 1
            for j = i + i, LIMIT, i do
                crossed[j] = true
            end
        end
    end
end
print(count)
