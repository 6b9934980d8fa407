package sim

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math/rand/v2"
)

const qrModules = 25

// darkModules lays out what looks like a QR code. It encodes nothing, so no
// banking app can take it for a real payment.
func darkModules(seed string) (found []image.Point) {
	noise := rand.NewChaCha8(sha256.Sum256([]byte(seed)))
	for module := range qrModules * qrModules {
		x, y := module%qrModules, module/qrModules
		dark := noise.Uint64()%2 == 0
		for _, finder := range []image.Point{{3, 3}, {qrModules - 4, 3}, {3, qrModules - 4}} {
			if ring := max(x-finder.X, finder.X-x, y-finder.Y, finder.Y-y); ring <= 4 {
				dark = ring != 2 && ring != 4
			}
		}
		if dark {
			found = append(found, image.Pt(x, y))
		}
	}
	return found
}

// QRImage is a mock QR code, as a base64 PNG.
func QRImage(seed string) string {
	const side, scale = 158, 5
	const margin = (side - qrModules*scale) / 2
	picture := image.NewPaletted(image.Rect(0, 0, side, side), color.Palette{color.White, color.Black})
	for _, module := range darkModules(seed) {
		for pixel := range scale * scale {
			picture.SetColorIndex(margin+module.X*scale+pixel%scale, margin+module.Y*scale+pixel/scale, 1)
		}
	}
	var file bytes.Buffer
	_ = png.Encode(&file, picture) // a buffer takes any write
	return base64.StdEncoding.EncodeToString(file.Bytes())
}

// QRDrawing is a mock QR code, as a base64 SVG.
func QRDrawing(seed string) string {
	file := fmt.Appendf(nil, `<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %[1]d %[1]d"><path d="`, qrModules)
	for _, module := range darkModules(seed) {
		file = fmt.Appendf(file, "M%d %dh1v1h-1z", module.X, module.Y)
	}
	return base64.StdEncoding.EncodeToString(append(file, `"/></svg>`...))
}
