\ LP format - for model browsing. Use MPS format to capture full model detail.
Minimize
  - 1.419 2f + 0.154 bin + 1.216 name + 0.088 gen + flow[-1] + 2.375 x[0,1]
   + 4 Constant
Subject To
 0th: 0.5 2f + 0.545 bin - 0.607 name + 0.127 gen - 0.892 flow[-1] + Rg0th
   = -3.15853
 cap[1]: 0.688 2f + 0.411 name + 0.783 flow[-1] + 2.057 x[0,1] <= 8.90849
 cap[2]: - 1.138 2f - 1.729 bin - 1.505 name + 0.841 gen + 0.129 flow[-1]
   >= 2.56933
 3th: 2f + Rg3th = 1.38
 4th: bin + Rg4th = 1.11
 5th: name + Rg5th = 1.55
 6th: gen + Rg6th = 2.31
 7th: flow[-1] + Rg7th = 5
 8th: x[0,1] + Rg8th = 5
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 2f >= -2
 -infinity <= bin <= 5
 name >= -2
 -infinity <= gen <= 5
 flow[-1] <= 5
 x[0,1] <= 5
 Rg0th = 0
 Rg3th <= 4
 Rg4th <= 4
 Rg5th <= 4
 Rg6th <= 4
 Rg7th <= 4
 Rg8th <= 4
 Constant = 1
End
