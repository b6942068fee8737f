\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  - 1.208 name - 0.004 2f + 0.656 RHS - 1.288 a-b + 0.395 x[0,1]
   + 0.43 flow[-1] + 6 Constant
Subject To
 0th: 0.5 name - 0.544 2f - 0.316 RHS + 0.412 a-b + Rg0th = 0.18476
 cap[1]: 1.866 name - 0.665 2f + 0.352 RHS + 0.903 a-b + 0.094 x[0,1]
   - 0.743 flow[-1] <= -0.04375
 cap[2]: 0.5 name - 0.458 2f + 0.22 RHS - 1.01 a-b >= -1.96458
 3th: name + Rg3th = 2.21
 4th: 2f + Rg4th = 2.46
 5th: RHS + Rg5th = 2.09
 6th: a-b + Rg6th = 2.87
 7th: x[0,1] + Rg7th = 5
 8th: flow[-1] + Rg8th = 5
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 name >= -2
 2f free
 -2 <= RHS <= 5
 -2 <= a-b <= 5
 flow[-1] <= 5
 Rg0th = 0
 Rg3th <= 4
 Rg4th <= 4
 Rg5th <= 4
 Rg6th <= 4
 Rg7th <= 4
 Rg8th <= 4
 Constant = 1
End
