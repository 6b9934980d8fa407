package payment

func find[T any](list []T, match func(*T) bool) *T {
	for i := range list {
		if match(&list[i]) {
			return &list[i]
		}
	}
	return nil
}

func findLast[T any](list []T, match func(*T) bool) *T {
	for i := len(list) - 1; i >= 0; i-- {
		if match(&list[i]) {
			return &list[i]
		}
	}
	return nil
}
