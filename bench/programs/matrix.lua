local N <const> = 300
---@type number[][], number[][], number[][]
local a, b, c = {}, {}, {}
for i = 1, N do
    a[i], b[i], c[i] = {}, {}, {}
    for j = 1, N do
        a[i][j] = (i + j - 2) % 7 + 0.0
        b[i][j] = ((i - 1) * (j - 1)) % 5 + 0.0
    end
end
local trace = 0.0
for i = 1, N do
    for j = 1, N do
        local sum = 0.0
        for k = 1, N do
            sum = sum + a[i][k] * b[k][j]
        end
        c[i][j] = sum
    end
    trace = trace + c[i][i]
end
print(string.format("%.1f", trace))
