"""Opens a session on one of QGIS's saved connections."""

from __future__ import annotations

from qgis.core import QgsCredentials, QgsDataSourceUri, QgsProviderRegistry

from ..question import UserError
from ..session import Listener, LoginRefused, Session


class Connection:
    def __init__(self, name: str) -> None:
        saved = QgsProviderRegistry.instance().providerMetadata("postgres").connections(False).get(name)
        if saved is None:
            raise UserError(f'There is no saved PostgreSQL connection "{name}". Add one in the browser.')
        self.uri = QgsDataSourceUri(saved.uri())
        # In the main thread, as QGIS may ask for its master password.
        self.info: str = self.uri.connectionInfo(True)

    def open(self, listener: Listener) -> Session:
        try:
            return Session(self.info, listener)
        except LoginRefused as refusal:
            credentials, realm = QgsCredentials.instance(), self.uri.connectionInfo(False)
            is_given, user, password = credentials.get(realm, self.uri.username(), self.uri.password(),
                                                       str(refusal))
            if not is_given:
                raise
        session = Session(self.info, listener, user=user, password=password)
        credentials.put(realm, user, password)
        return session
