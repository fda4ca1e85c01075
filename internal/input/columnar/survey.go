package columnar

import (
	"encoding/binary"
	"errors"
	"io"

	flatbuffers "github.com/google/flatbuffers/go"
)

// The places of fields in the tables of Arrow's File.fbs, Message.fbs and Schema.fbs.
const (
	footerSchema, footerDictionaries, footerBatches, footerMetadata = 1, 2, 3, 4
	messageType, messageHeader, messageBodyLength, messageMetadata  = 1, 2, 3, 4
	batchLength, batchBuffers, batchCompression, batchViewBuffers   = 0, 2, 3, 4
	schemaFields, schemaMetadata                                    = 1, 2
	fieldName, fieldChildren, fieldMetadata                         = 0, 5, 6
	fieldType, fieldDictionary, dictionaryID                        = 2, 4, 0
	pairKey, pairValue                                              = 0, 1
	dictionaryData                                                  = 1

	binaryViewType, textViewType                   = 23, 24
	schemaMessage, dictionaryMessage, batchMessage = 1, 2, 3

	offsetBytes, countBytes, bufferBytes, blockBytes = 4, 8, 16, 24 // the widths of vectors' elements
)

// mostSharing is how often a description may refer to its own bytes, as when fields share a text.
const mostSharing = 64

var errAfterStream = errors.New("other data follows the end of the Arrow stream: write all rows as one stream")

// A survey counts an Arrow file's rows and unpacked bytes, which the library tells only by
// decoding all. It also checks the counts for which the library allocates unseen.
// An offset that points outside its buffer causes a panic.
type survey struct {
	source    *io.SectionReader
	limit     int64
	hasFooter bool

	rows, unpacked int64
	passed         int64 // bytes of messages
	// The fields that are views, each of which needs a count of its buffers: in a batch, and by dictionary.
	views           int
	dictionaryViews map[int64]int
}

func (s *survey) run() error {
	start, err := s.read(0, int64(len(arrowFileMagic)))
	if err != nil {
		return err
	}
	if s.hasFooter = string(start) == arrowFileMagic; s.hasFooter {
		return s.followFooter()
	}
	for at, ended := int64(0), false; at < s.source.Size(); {
		if ended {
			return errAfterStream
		}
		if at, ended, err = s.message(at); err != nil {
			return err
		}
	}
	return nil
}

func (s *survey) read(at, length int64) ([]byte, error) {
	if at < 0 || length < 0 || length > s.source.Size()-at {
		return nil, errOverstated
	}
	content := make([]byte, length)
	_, err := s.source.ReadAt(content, at)
	return content, err
}

func (s *survey) followFooter() error {
	const tailBytes = 10 // the footer's length, and the magic without its padding
	tail, err := s.read(s.source.Size()-tailBytes, tailBytes)
	if err != nil || string(tail[4:]) != arrowFileMagic[:6] {
		return errors.New("no footer")
	}
	length := int64(binary.LittleEndian.Uint32(tail))
	encoded, err := s.read(s.source.Size()-tailBytes-length, length)
	if err != nil {
		return err
	}
	footer := rootOf(encoded)
	schema, ok := footer.child(footerSchema)
	if !ok || !schema.soundSchema() || !footer.soundPairs(footerMetadata) {
		return errOverstated
	}
	s.views = s.countViews(schema, schemaFields)
	for _, place := range []int{footerDictionaries, footerBatches} {
		for blocks := footer.vector(place, blockBytes); len(blocks) > 0; blocks = blocks[blockBytes:] {
			if _, _, err := s.message(flatbuffers.GetInt64(blocks)); err != nil {
				return err
			}
		}
	}
	return nil
}

// message surveys the message at an offset, and returns where the next one starts.
func (s *survey) message(at int64) (next int64, ended bool, err error) {
	word, err := s.read(at, 4)
	if err == nil && string(word) == arrowStreamMagic { // Arrow before 0.15 has only the length
		at += 4
		word, err = s.read(at, 4)
	}
	if err != nil {
		return 0, false, err
	}
	length := int64(flatbuffers.GetInt32(word))
	if length == 0 {
		return at + 4, true, nil
	}
	encoded, err := s.read(at+4, length)
	if err != nil {
		return 0, false, err
	}
	message, bodyAt := rootOf(encoded), at+4+length
	bodyLength := message.GetInt64Slot(slot(messageBodyLength), 0)
	header, ok := message.child(messageHeader)
	if !ok || bodyLength < 0 || bodyLength > s.source.Size()-bodyAt || !message.soundPairs(messageMetadata) {
		return 0, false, errOverstated
	}
	if s.passed += length + bodyLength; s.passed > s.source.Size() {
		return 0, false, errors.New("its batches overlap")
	}
	body := io.NewSectionReader(s.source, bodyAt, bodyLength)
	switch message.GetByteSlot(slot(messageType), 0) {
	case schemaMessage:
		if !header.soundSchema() {
			return 0, false, errOverstated
		}
		s.views = max(s.views, s.countViews(header, schemaFields))
	case dictionaryMessage:
		if data, ok := header.child(dictionaryData); ok {
			err = s.addBuffers(data, body, s.dictionaryViews[header.GetInt64Slot(slot(dictionaryID), 0)])
		}
	case batchMessage:
		rows := header.GetInt64Slot(slot(batchLength), 0)
		if rows < 0 || rows > mostRows-s.rows {
			return 0, false, errOverstated
		}
		s.rows += rows
		err = s.addBuffers(header, body, s.views)
	}
	return bodyAt + bodyLength, false, err
}

// countViews walks the fields of a sound schema.
func (s *survey) countViews(parent node, place int) (views int) {
	parent.every(place, func(field node) bool {
		own := s.countViews(field, fieldChildren)
		if kind := field.GetByteSlot(slot(fieldType), 0); kind == binaryViewType || kind == textViewType {
			own++
		}
		if dictionary, encoded := field.child(fieldDictionary); encoded {
			id := dictionary.GetInt64Slot(slot(dictionaryID), 0)
			s.dictionaryViews[id] = max(s.dictionaryViews[id], own)
		} else {
			views += own
		}
		return true
	})
	return views
}

func (s *survey) addBuffers(batch node, body *io.SectionReader, views int) error {
	if len(batch.vector(batchViewBuffers, countBytes)) < views*countBytes { // the library would read on, and allocate what it finds
		return errOverstated
	}
	buffers := batch.vector(batchBuffers, bufferBytes)
	for counts := batch.vector(batchViewBuffers, countBytes); len(counts) > 0; counts = counts[countBytes:] {
		if flatbuffers.GetUint64(counts) > uint64(len(buffers)/bufferBytes) {
			return errOverstated
		}
	}
	if _, compressed := batch.child(batchCompression); !compressed {
		return nil
	}
	for ; len(buffers) > 0; buffers = buffers[bufferBytes:] {
		at, length := flatbuffers.GetInt64(buffers), flatbuffers.GetInt64(buffers[8:])
		if length == 0 {
			continue
		}
		var stated [8]byte
		if _, err := body.ReadAt(stated[:], at); err != nil {
			return errOverstated
		}
		size := flatbuffers.GetInt64(stated[:]) // -1 if the buffer is stored as it is
		if size < -1 || size/mostExpansion > min(length, body.Size()) {
			return errOverstated
		}
		if s.unpacked = addWithin(s.unpacked, max(size, 0), s.limit); s.unpacked > s.limit {
			return ErrTooLarge
		}
	}
	return nil
}

// A node is a table in a FlatBuffer.
type node struct {
	flatbuffers.Table
	room *int // bytes that may still be visited, which ends cycles
}

func rootOf(encoded []byte) node {
	return node{flatbuffers.Table{Bytes: encoded, Pos: flatbuffers.GetUOffsetT(encoded)}, new(mostSharing * len(encoded))}
}

func slot(place int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*place) }

func (n node) at(offset flatbuffers.UOffsetT) node {
	return node{flatbuffers.Table{Bytes: n.Bytes, Pos: n.Indirect(offset)}, n.room}
}

func (n node) child(place int) (child node, ok bool) {
	if offset := n.Offset(slot(place)); offset != 0 {
		return n.at(n.Pos + flatbuffers.UOffsetT(offset)), true
	}
	return node{}, false
}

// vector returns the bytes of a vector's elements.
func (n node) vector(place, width int) []byte {
	offset := flatbuffers.UOffsetT(n.Offset(slot(place)))
	if offset == 0 {
		return nil
	}
	elements := n.Bytes[n.Vector(offset):][:n.VectorLen(offset)*width]
	*n.room -= len(elements)
	return elements
}

// every tests each table of a vector.
func (n node) every(place int, sound func(node) bool) bool {
	for i := range len(n.vector(place, offsetBytes)) / offsetBytes {
		first := n.Vector(flatbuffers.UOffsetT(n.Offset(slot(place))))
		if !sound(n.at(first+flatbuffers.UOffsetT(i*offsetBytes))) || *n.room < 0 {
			return false
		}
	}
	return true
}

func (n node) soundPairs(place int) bool {
	return n.every(place, func(pair node) bool {
		pair.vector(pairKey, 1)
		pair.vector(pairValue, 1)
		return true
	})
}

func (n node) soundSchema() bool {
	return n.soundPairs(schemaMetadata) && n.soundFields(schemaFields, 0)
}

func (n node) soundFields(place, depth int) bool {
	return n.every(place, func(field node) bool {
		field.vector(fieldName, 1)
		return depth < deepestNesting && field.soundPairs(fieldMetadata) && field.soundFields(fieldChildren, depth+1)
	})
}
