package batch

import (
	"bytes"
	"image"
	"image/png"
	"testing"
)

func TestASignedPictureIsStillValid(t *testing.T) {
	var plain bytes.Buffer
	folder := Folder{Dir: t.TempDir()}
	if err := png.Encode(&plain, image.NewGray(image.Rect(0, 0, 3, 2))); err != nil {
		t.Fatal(err)
	}
	if err := folder.Store(PictureFile("k.png", plain.Bytes())); err != nil {
		t.Fatal(err)
	}
	if _, err := png.Decode(bytes.NewReader(folder.read("k.png"))); err != nil || !folder.wrote("k.png") { // Decode checks every chunk
		t.Errorf("got %v; known as ours: %t", err, folder.wrote("k.png"))
	}
}
