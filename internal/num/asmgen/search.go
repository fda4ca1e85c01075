package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	treeLevels = 9
	shortLanes = vectorBytes / 2
	// A pick is stored times 8, so that an address's scale of 8 makes it an offset to a block.
	logPickScale = logBlockBytes - 3
)

func spreadShort(c *build.Context, value uint64) reg.VecVirtual {
	return spreadConstant(c, value*0x0001_0001_0001_0001)
}

// searchTree walks the ranks of a tile down a searchTree of internal/num/dominance, 32 in a vector. A
// level is a table for a permutation. Each waits for the one before, so the whole tile goes at once.
func searchTree(c *build.Context) {
	c.StaticGlobal("evenLanes")
	c.DataAttributes(attr.RODATA | attr.NOPTR)
	for lane := range shortLanes {
		c.AddDatum(2*lane, operand.U16(2*lane))
	}
	begin(c, "searchTreeAVX512", "func(picks *uint16, ranks []int32, tree *uint16)")
	picks, ranks, tree := c.Load(c.Param("picks"), c.GP64()), base(c, "ranks"), c.Load(c.Param("tree"), c.GP64())
	laneBits := []reg.VecVirtual{spreadShort(c, 2*shortLanes), spreadShort(c, 4*shortLanes)}
	evens := c.ZMM()
	c.VMOVDQU64(operand.NewDataAddr(operand.NewStaticSymbol("evenLanes"), 0), evens)
	var sought, nodes [tileRows / shortLanes]reg.VecVirtual
	for way := range sought {
		sought[way], nodes[way] = loadNarrowed(c, ranks, 2*way*vectorBytes, evens), spreadShort(c, 1)
	}
	for level := range treeLevels {
		table := make([]reg.VecVirtual, max(1, 1<<level/shortLanes))
		for i := range table {
			table[i] = c.ZMM()
			c.VMOVDQU64(operand.Mem{Base: tree, Disp: (1<<level/shortLanes + i) * vectorBytes}, table[i])
		}
		for way, node := range nodes {
			member := lookUp(c, table, node, laneBits)
			c.VPAVGW(sought[way], member, member) // its top bit says that the member is below
			c.VPSHLDW(operand.U8(1), member, node, node)
		}
	}
	leaves, greatest := spreadShort(c, 1<<treeLevels), c.ZMM()
	c.VPBROADCASTW(operand.Mem{Base: tree}, greatest)
	for way, node := range nodes {
		c.VPAVGW(greatest, sought[way], sought[way])
		c.VPSRLW(operand.Imm(15), sought[way], sought[way])
		c.VPADDW(sought[way], node, node)
		c.VPSUBW(leaves, node, node)
		c.VPSLLW(operand.Imm(logPickScale), node, node)
		c.VMOVDQU64(node, operand.Mem{Base: picks, Disp: way * vectorBytes})
	}
	endVector(c)
}

// loadNarrowed reads 32 ranks into 16 bits each.
func loadNarrowed(c *build.Context, ranks reg.Register, offset int, evens reg.VecVirtual) reg.VecVirtual {
	narrow := c.ZMM()
	c.VMOVDQU64(operand.Mem{Base: ranks, Disp: offset}, narrow)
	c.VPERMT2W(operand.Mem{Base: ranks, Disp: offset + vectorBytes}, evens, narrow)
	return narrow
}

// lookUp returns the table's entry for the last bits of each lane of index. One instruction reads
// two registers; laneBits are the bits that choose between pairs, and then between fours.
func lookUp(c *build.Context, table []reg.VecVirtual, index reg.VecVirtual, laneBits []reg.VecVirtual) reg.VecVirtual {
	entry := c.ZMM()
	switch half := len(table) / 2; half {
	case 0:
		c.VPERMW(table[0], index, entry)
	case 1:
		c.VMOVDQA64(index, entry)
		c.VPERMI2W(table[1], table[0], entry)
	default:
		entry = lookUp(c, table[:half], index, laneBits)
		other, later := lookUp(c, table[half:], index, laneBits), c.K()
		c.VPTESTMW(laneBits[half/4], index, later)
		c.VMOVDQU16(other, later, entry)
	}
	return entry
}

// countPicked intersects and counts the subsets that searchTree picked, a tile's picks for each column.
func countPicked(c *build.Context) {
	begin(c, "countPickedAVX512", "func(counts []int32, picks []uint16, subsets [][8]uint64, columns int)")
	counts, rowPicks, ones, full := base(c, "counts"), base(c, "picks"), spreadShort(c, 1), spreadShort(c, 0xffff)
	repeatBy(c, "counts", groupRows, func() {
		picks, subsets, columns := c.GP64(), base(c, "subsets"), c.Load(c.Param("columns"), c.GP64())
		c.MOVQ(rowPicks, picks)
		var blocks [groupRows]reg.VecVirtual
		for row := range blocks {
			blocks[row] = c.ZMM()
			c.VMOVDQA64(full, blocks[row])
		}
		c.Label("column")
		for row, block := range blocks {
			pick := c.GP64()
			c.MOVWQZX(operand.Mem{Base: picks, Disp: 2 * row}, pick)
			c.VPANDQ(operand.Mem{Base: subsets, Index: pick, Scale: 8}, block, block)
		}
		c.ADDQ(operand.U32(2*tileRows), picks)
		c.ADDQ(operand.U32(subsetsPerColumn<<logBlockBytes), subsets)
		c.DECQ(columns)
		c.JNZ(operand.LabelRef("column"))
		addGroupSizes(c, blocks, ones, counts)
		c.ADDQ(operand.Imm(2*groupRows), rowPicks)
	})
	endVector(c)
}

// addGroupSizes is addSize for a group. It packs the sizes until each quarter of one register has
// 16 bits for each block, and then sums the quarters.
func addGroupSizes(c *build.Context, blocks [groupRows]reg.VecVirtual, ones, counts reg.Register) {
	for _, block := range blocks {
		c.VPOPCNTQ(block, block)
	}
	for step := 1; step < groupRows; step *= 2 {
		for row := 0; row < groupRows; row += 2 * step {
			if c.VPACKUSDW(blocks[row+step], blocks[row], blocks[row]); step == 2 {
				c.VPMADDWD(ones, blocks[row], blocks[row]) // a quarter had two words of each block
			}
		}
	}
	sizes, other := blocks[0], c.ZMM()
	for _, swap := range []operand.U8{0x4e, 0xb1} {
		c.VSHUFI64X2(swap, sizes, sizes, other)
		c.VPADDW(other, sizes, sizes)
	}
	c.VPMOVZXWD(sizes.AsX(), sizes.AsY())
	c.VPADDD(operand.Mem{Base: counts}, sizes.AsY(), sizes.AsY())
	c.VMOVDQU32(sizes.AsY(), operand.Mem{Base: counts})
	c.ADDQ(operand.Imm(4*groupRows), counts)
}
