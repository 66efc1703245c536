local byte, sub, format = string.byte, string.sub, string.format
local hash, keywords = 0, 0
for i = 0, 59999 do
    local sentence = format("while count%d is below the limit ", i)
    sentence = sentence .. (i % 2 == 1 and "add one " or "while you can ")
    local start = 1
    for at = 1, #sentence do
        local character = byte(sentence, at)
        hash = (hash * 31 + character) % 1000003
        if character == 32 then
            if sub(sentence, start, at - 1) == "while" then
                keywords = keywords + 1
            end
            start = at + 1
        end
    end
end
print(format("%d %d", hash, keywords))
