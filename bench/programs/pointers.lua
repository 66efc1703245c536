---@class Node
---@field key integer
---@field left Node|false
---@field right Node|false
---@field next Node|false

---@type Node|false, Node|false
local root, list = false, false
for i = 0, 19999 do
    local added = { key = i * 7919 % 20011, left = false, right = false, next = list }
    list = added
    local parent, p = nil, root
    while p do
        parent = p
        if added.key < p.key then
            p = p.left
        else
            p = p.right
        end
    end
    if not parent then
        root = added
    elseif added.key < parent.key then
        parent.left = added
    else
        parent.right = added
    end
end
local depths = 0
for _ = 1, 20 do
    local wanted = list
    while wanted do
        local p = root
        while p ~= wanted do
            if wanted.key < p.key then
                p = p.left
            else
                p = p.right
            end
            depths = depths + 1
        end
        wanted = wanted.next
    end
end
print(depths)
