package sim

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"image"
	"image/color"
	"image/png"
	"math/rand/v2"
)

// QRImage is a base64 PNG that looks like a QR code. It encodes nothing, so no
// banking app can take it for a real payment.
func QRImage(seed string) string {
	const side, modules, scale = 158, 25, 5
	const margin = (side - modules*scale) / 2
	picture := image.NewPaletted(image.Rect(0, 0, side, side), color.Palette{color.White, color.Black})
	noise := rand.NewChaCha8(sha256.Sum256([]byte(seed)))
	for module := range modules * modules {
		x, y := module%modules, module/modules
		dark := noise.Uint64()%2 == 0
		for _, finder := range []image.Point{{3, 3}, {modules - 4, 3}, {3, modules - 4}} {
			if ring := max(x-finder.X, finder.X-x, y-finder.Y, finder.Y-y); ring <= 4 {
				dark = ring != 2 && ring != 4
			}
		}
		for pixel := 0; dark && pixel < scale*scale; pixel++ {
			picture.SetColorIndex(margin+x*scale+pixel%scale, margin+y*scale+pixel/scale, 1)
		}
	}
	var file bytes.Buffer
	_ = png.Encode(&file, picture) // a buffer takes any write
	return base64.StdEncoding.EncodeToString(file.Bytes())
}
