"""The recommended features, with the reasons, costs and cautions that go with advice."""
