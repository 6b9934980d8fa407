package sandbox_test

import (
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"strings"
	"testing"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode"

	"github.com/recaudo/recaudo/sandbox"
)

// scan reads a code with another library than the one that drew it.
func scan(t *testing.T, picture image.Image) string {
	t.Helper()
	bitmap, err := gozxing.NewBinaryBitmapFromImage(picture)
	must(t, err)
	// Without the hint, this reader misses a few valid codes whose modules look like a further finder.
	read, err := qrcode.NewQRCodeReader().Decode(bitmap, map[gozxing.DecodeHintType]any{gozxing.DecodeHintType_PURE_BARCODE: true})
	must(t, err)
	return read.GetText()
}

func scanPNG(t *testing.T, encoded string) string {
	t.Helper()
	picture, err := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(encoded)))
	must(t, err)
	return scan(t, picture)
}

// scanSVG paints the unit squares of the drawing's one path.
func scanSVG(t *testing.T, encoded string) string {
	t.Helper()
	var drawing struct {
		XMLName xml.Name `xml:"svg"`
		Rect    struct {
			Side int `xml:"width,attr"`
		} `xml:"rect"`
		Path struct {
			Squares string `xml:"d,attr"`
		} `xml:"path"`
	}
	must(t, xml.NewDecoder(base64.NewDecoder(base64.StdEncoding, strings.NewReader(encoded))).Decode(&drawing))
	const scale = 4
	picture := image.NewGray(image.Rect(0, 0, drawing.Rect.Side*scale, drawing.Rect.Side*scale))
	draw.Draw(picture, picture.Bounds(), image.White, image.Point{}, draw.Src)
	for square := range strings.SplitSeq(strings.TrimPrefix(drawing.Path.Squares, "M"), "M") {
		var x, y int
		_, err := fmt.Sscanf(square, "%d %dh1v1h-1z", &x, &y)
		must(t, err)
		draw.Draw(picture, image.Rect(x*scale, y*scale, (x+1)*scale, (y+1)*scale), image.Black, image.Point{}, draw.Src)
	}
	return scan(t, picture)
}

func TestEveryQRImageScans(t *testing.T) {
	s := newMPSeller(t)
	s.with(sandbox.QuirkQR)

	breB := s.charge(`"paymentMethod": "INTEROPERABLE_QR"`, nil)
	equal(t, "Bre-B", scanPNG(t, breB.Get("extraParameters.QRCODE_IMAGE_BASE64")), breB.Get("extraParameters.URL_PAYMENT_RECEIPT_HTML"))

	pix := s.charge(`"paymentMethod": "PIX"`, fields{"account": "512327", "currency": "BRL", "amount": "100"})
	equal(t, "PayU's Pix", scanPNG(t, pix.Get("extraParameters.QRCODE_IMAGE_BASE64")), pix.Get("extraParameters.QRCODE_EMV"))

	const data = "point_of_interaction.transaction_data."
	pix = s.flat(s.want("GET "+s.payment(sandbox.Pending), "", "", 200))
	equal(t, "Mercado Pago's Pix", scanPNG(t, pix.Get(data+"qr_code_base64")), pix.Get(data+"qr_code"))

	wompi := wompiShop{s.shop}
	code := wompi.read("/" + wompi.try(sandbox.Pending, nil))
	equal(t, "Bancolombia", scanSVG(t, code.Get(wompiExtra+"qr_image")), "SIMULATION-"+code.Get(wompiExtra+"qr_id"))
}
