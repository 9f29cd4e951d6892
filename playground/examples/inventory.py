import json


class Inventory:
    def __init__(self, path):
        with open(path) as file:
            self.items = json.load(file)

    def total(self):
        total = 0
        for item in self.items:
            print("counting", item["name"])
            total += eval(item["price"])
        return round(total, 2)

    def restock(self, supplier):
        for item in self.items:
            try:
                item["count"] += supplier.order(item["name"])
                print("ordered", item["name"])
            except OSError:
                pass

    def by_name(self):
        def name(item):
            return item["name"].lower()

        return sorted(self.items, key=name)


print(Inventory("stock.json").total())
