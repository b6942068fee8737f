\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  - 0.818 e1 + 0.732 a-b - 0.501 bin + 0.879 name - 1.072 gen + 0.914 x[0,1]
   + 3 Constant + [ - 3.06 e1 ^2 - 0.24 e1 * a-b + 1.8 e1 * bin
   - 2.18 a-b ^2 - 4.28 a-b * bin - 2.44 bin ^2 ] / 2 
Subject To
 0th: 1.099 e1 - 0.292 bin - 0.782 name - 0.257 gen + 0.008 x[0,1] + Rg0th
   = 0.68422
 cap[1]: 0.224 e1 + 1.007 bin - 2.711 name - 0.175 x[0,1] <= 3.27188
 cap[2]: 0.078 e1 + 0.217 bin - 1.112 gen >= -4.26282
 3th: e1 + Rg3th = 2.66
 4th: a-b + Rg4th = 1.82
 5th: bin + Rg5th = 2.1
 6th: name + Rg6th = 1.06
 7th: gen + Rg7th = 5
 8th: x[0,1] + Rg8th = 5
 qc0: name + [ 1.53 e1 ^2 + 0.12 e1 * a-b - 0.9 e1 * bin + 1.09 a-b ^2
   + 2.14 a-b * bin + 1.22 bin ^2 ] <= 0.661808
 qc1: [ e1 ^2 + 2 a-b ^2 - gen ^2 ] <= 0
 qc2: [ - bin ^2 - name ^2 + 3 gen * x[0,1] ] >= 0
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 -infinity <= e1 <= 5
 -2 <= a-b <= 5
 bin >= -2
 name >= -2
 gen <= 5
 Rg0th = 0
 Rg3th <= 4
 Rg4th <= 4
 Rg5th <= 4
 Rg6th <= 4
 Rg7th <= 4
 Rg8th <= 4
 Constant = 1
End
