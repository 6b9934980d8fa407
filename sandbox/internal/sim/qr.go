package sim

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/color"
	"image/png"

	"github.com/boombuler/barcode/qr"
)

// quietZone is the blank border, in modules, that a scanner needs.
const quietZone = 4

// layOutQR gives the dark modules of a QR code, and its side with the border.
// Text too long for any code gives a blank square.
func layOutQR(text string) (dark []image.Point, side int) {
	code, err := qr.Encode(text, qr.M, qr.Auto)
	if err != nil {
		return nil, 2 * quietZone
	}
	modules := code.Bounds().Dx()
	for y := range modules {
		for x := range modules {
			if code.At(x, y) == color.Black {
				dark = append(dark, image.Pt(quietZone+x, quietZone+y))
			}
		}
	}
	return dark, modules + 2*quietZone
}

// QRImage is a QR code of text, as a base64 PNG.
func QRImage(text string) string {
	const scale = 5
	dark, side := layOutQR(text)
	picture := image.NewPaletted(image.Rect(0, 0, side*scale, side*scale), color.Palette{color.White, color.Black})
	for _, module := range dark {
		for pixel := range scale * scale {
			picture.SetColorIndex(module.X*scale+pixel%scale, module.Y*scale+pixel/scale, 1)
		}
	}
	var file bytes.Buffer
	_ = png.Encode(&file, picture) // a buffer takes any write
	return base64.StdEncoding.EncodeToString(file.Bytes())
}

// QRDrawing is a QR code of text, as a base64 SVG.
func QRDrawing(text string) string {
	dark, side := layOutQR(text)
	file := fmt.Appendf(nil, `<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %[1]d %[1]d" shape-rendering="crispEdges">`+
		`<rect width="%[1]d" height="%[1]d" fill="#fff"/><path d="`, side)
	for _, module := range dark {
		file = fmt.Appendf(file, "M%d %dh1v1h-1z", module.X, module.Y)
	}
	return base64.StdEncoding.EncodeToString(append(file, `"/></svg>`...))
}
